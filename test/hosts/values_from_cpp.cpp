// Values through the C++ interface.
#include "expect.h"
#include "rover.hpp"

#include <cstring>
#include <type_traits>

struct Point {}; // The header leaves this name to the host.

static_assert(rover::period_ns == 10000000);
static_assert(std::is_same_v<rover::Point, rover_Point> && !std::is_convertible_v<int, rover::Mode>);

int main() {
  rover::Machine machine;
  rover::Inputs in{};
  rover::Outputs out{};
  rover::Report report{};
  report.mode = rover::Mode::moving;
  report.trail[1] = rover::Point{5, -6};
  const std::uint64_t oddNan = 0xFFF0000000000123;
  double ratio = 0;
  std::memcpy(&ratio, &oddNan, sizeof ratio);

  in.give(rover::in_speed, 215);
  in.give(rover::in_status, report);
  in.give(rover::in_frame, {1, 2, 3});
  in.give(rover::in_wheel(1), 8);
  in.give(rover::in_order, static_cast<rover::Mode>(3));
  in.give(rover::in_ratio, ratio);
  EXPECT(in.test(rover::in_speed) && in.value(rover::in_speed) == 215 && !in.test(rover::in_wheel(0)));
  EXPECT(machine.step(in, out) == sl::Status::ok);
  EXPECT(out.value(rover::out_speed_seen) == 215 && out.value(rover::out_status_seen).trail[1].y == -6);
  EXPECT(out.value(rover::out_frame_seen)[2] == 3 && out.value(rover::out_wheel_seen(1)) == 8);
  EXPECT(out.test(rover::out_position) && out.value(rover::out_position) == 0);
  const std::uint64_t quietNan = 0x7FF8000000000000;
  ratio = out.value(rover::out_ratio_seen);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &ratio, sizeof bits);
  EXPECT(bits == quietNan);

  rover::Mailbox mailbox;
  mailbox.post(rover::in_go);
  mailbox.post(rover::in_frame, out.value(rover::out_frame_seen));
  for (std::int16_t speed = 0; speed <= 9; ++speed) mailbox.post(rover::in_speed, speed);
  EXPECT(machine.step(mailbox.take(), out) == sl::Status::ok);
  EXPECT(out.test(rover::out_gone) && out.test(rover::out_frame_seen) &&
         out.value(rover::out_speed_seen) == 9);
  EXPECT(mailbox.take().words[0] == 0);

  EXPECT(machine.fault().kind == sl::Fault::Kind::none);
  in.give(rover::in_divisor, 0);
  EXPECT(machine.step(in, out) == sl::Status::fault && out.words[0] == 0);
  EXPECT(machine.fault().kind == sl::Fault::Kind::division && machine.fault().line == 20);
  return 0;
}
