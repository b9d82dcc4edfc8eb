// On the board of examples/firmware: first the poster interrupts the taker, and then the taker the poster.
#include "board.hpp"
#include "series.hpp"

namespace {

struct SysTick {
  std::uint32_t control, reload, current;
};
volatile SysTick& sysTick() {
  return *reinterpret_cast<volatile SysTick*>(0xE000E010); // NOLINT(performance-no-int-to-ptr)
}

constexpr std::uint32_t rounds = 20000;
volatile std::uint32_t interrupts = 0;
volatile std::uint32_t finished = 0;
volatile bool handlerTakes = false;
Taker taker;

void postNext() {
  post(finished + 1);
  finished = finished + 1;
}

} // namespace

void onPinInterrupt() {
  const std::uint32_t running = sysTick().control;
  sysTick().control = 0;
  interrupts = interrupts + 1;
  if (handlerTakes)
    taker.take(finished);
  else // From one to three, so that every slot is met.
    for (std::uint32_t i = 0; i <= interrupts % 3; ++i) postNext();
  // The next comes at another instruction each time, and often before the main loop has dealt with this one.
  sysTick().reload = 40 + interrupts * 101 % 499;
  sysTick().current = 0;
  sysTick().control = running;
}

int application() {
  board::startTicks();
  while (interrupts < rounds) taker.take(finished);
  handlerTakes = true;
  while (interrupts < 2 * rounds) postNext();
  __asm__ volatile("cpsid i" ::: "memory");
  return taker.failed || taker.taken < rounds / 2;
}
