// The crossing as firmware: the pins' interrupt posts the inputs, and the processor sleeps until then or
// until the machine's next deadline. It prints a trace, so that `slc run` can check it.
#include "board.hpp"
#include "crossing.hpp"

namespace {

crossing::Machine machine;
crossing::Mailbox mailbox;

/// What a real handler would read from the pins.
struct Edge {
  uint32_t instant;
  enum Pin : uint8_t { near, far, fault } pin;
  bool level;
};
constexpr uint32_t instants = 1800;
constexpr Edge scenario[] = {
    {50, Edge::near, true},       {51, Edge::near, false}, // A bounce, which is ignored.
    {120, Edge::far, true},       {128, Edge::far, false},   {900, Edge::near, true},
    {906, Edge::near, false},     {1000, Edge::fault, true}, {1060, Edge::fault, false},
    {instants, Edge::near, false}};
const Edge* volatile nextEdge = scenario;
volatile bool rang = false;

/// Sleeps through at most so many instants, and returns how many. An emulator has no button to press, so the
/// alarm also stands in for the next edge.
uint32_t sleep(uint32_t instant, uint32_t idle) {
  const uint32_t untilEdge = nextEdge->instant - instant;
  if (idle >= board::longestAlarm) idle = board::longestAlarm - 1;
  rang = false;
  if (untilEdge <= idle) {
    idle = untilEdge;
    board::setAlarm(idle + 1, board::raisePinInterrupt);
  } else {
    board::setAlarm(idle + 1, [] { rang = true; });
  }
  board::sleepUntil([] { return rang || !mailbox.empty(); });
  return idle;
}

template <class Signals, class Signal>
void printLevel(const char* name, const Signals& signals, Signal signal) {
  if (!signals.test(signal)) return;
  board::print(name);
  board::print(signals.value(signal) ? "=true " : "=false ");
}

void print(const crossing::Inputs& in, const crossing::Outputs& out) {
  static constexpr const char* lamps[] = {"cars=dark ", "cars=red ", "cars=amber ", "cars=green "};
  printLevel("button[0]", in, crossing::in_button(0));
  printLevel("button[1]", in, crossing::in_button(1));
  printLevel("fault", in, crossing::in_fault);
  board::print("/ ");
  if (out.test(crossing::out_cars)) board::print(lamps[static_cast<int>(out.value(crossing::out_cars))]);
  printLevel("walk", out, crossing::out_walk);
  printLevel("wait", out, crossing::out_wait);
  if (out.test(crossing::out_countdown)) {
    board::print("countdown=");
    board::print(out.value(crossing::out_countdown));
  }
  board::print("\n");
}

} // namespace

void onPinInterrupt() {
  const Edge* edge = nextEdge;
  nextEdge = edge + 1;
  if (edge->pin == Edge::fault)
    mailbox.post(crossing::in_fault, edge->level);
  else
    mailbox.post(crossing::in_button(edge->pin), edge->level);
}

int application() {
  uint32_t wakeUps = 0;
  for (uint32_t instant = 0; instant < instants; ++wakeUps) {
    const crossing::Inputs in = mailbox.take();
    crossing::Outputs out{};
    if (machine.step(in, out) != sl::Status::ok) return 1;
    print(in, out);
    ++instant;

    const uint32_t slept = sleep(instant, machine.idle());
    if (slept == 0) continue;
    machine.skip(slept);
    instant += slept;
    board::print(slept);
    board::print(" * /\n");
  }
  board::print("# sleeping saved ");
  board::print(instants - wakeUps);
  board::print(" of ");
  board::print(instants);
  board::print(" wake-ups\n");
  return 0;
}
