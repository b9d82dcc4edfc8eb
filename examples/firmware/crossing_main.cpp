// The crossing as firmware: SysTick drives the instants, and the pins' interrupt posts the inputs.
#include "board.hpp"
#include "crossing.hpp"

namespace {

crossing::Machine machine;
crossing::Mailbox mailbox;
volatile std::uint32_t instant = 0;

/// What a real handler would read from the pins.
struct Contact {
  std::uint32_t closes;
  std::uint32_t opens;
  crossing::Inputs::Signal signal;
};
constexpr Contact scenario[] = {{10, 11, crossing::in_button(0)}, // A bounce, which is ignored.
                                {70, 78, crossing::in_button(1)},
                                {200, 206, crossing::in_button(0)},
                                {290, 320, crossing::in_fault}};

} // namespace

void onPinInterrupt() {
  for (const Contact& contact : scenario)
    if (instant >= contact.closes && instant < contact.opens) mailbox.post(contact.signal);
}

int application() {
  static constexpr const char* inputNames[] = {"button[0]", "button[1]", "fault"};
  static constexpr const char* outputNames[] = {"red", "amber", "green", "walk", "wait"};
  board::startTicks();
  for (; instant < 400; instant = instant + 1) {
    board::waitForTick();
    const crossing::Inputs in = mailbox.take();
    crossing::Outputs out;
    machine.step(in, out);
    board::printInstant(in, inputNames, out, outputNames);
  }
  return 0;
}
