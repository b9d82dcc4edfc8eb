// A program that needs the scheduler, in an arena: it counts up and down, then up until the arena is full.
#include "board.hpp"
#include "unbounded_counter.hpp"

namespace {

namespace counter = unbounded_counter;

unsigned char memory[8192];
counter::Machine machine(memory, sizeof memory);
counter::Mailbox mailbox;
volatile uint32_t ticks = 0;

} // namespace

void onPinInterrupt() {
  ticks = ticks + 1;
  mailbox.post(ticks < 200 && ticks % 16 >= 6 ? counter::in_down : counter::in_up);
}

int application() {
  static constexpr const char* inputNames[] = {"up", "down"};
  static constexpr const char* outputNames[] = {"raised", "lowered", "empty"};
  board::startTicks();
  counter::Inputs in;
  counter::Outputs out;
  for (;;) {
    board::waitForTick();
    in = mailbox.take();
    if (machine.step(in, out) != sl::Status::ok) break;
    board::printInstant(in, inputNames, out, outputNames);
  }
  board::print("# the arena is full, at ");
  board::print(machine.highWater());
  board::print(" bytes\n");

  // The status stays until a reset.
  const bool stays = machine.step(in, out) == sl::Status::out_of_memory;
  machine.reset();
  return stays && machine.step(in, out) == sl::Status::ok ? 0 : 1;
}
