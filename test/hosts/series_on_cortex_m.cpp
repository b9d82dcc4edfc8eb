// On the board of examples/firmware: first the poster interrupts the taker, and then the taker the poster.
#include "board.hpp"
#include "series.hpp"

namespace {

constexpr std::uintptr_t sysTickReload = 0xE000E014;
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
  // From one to three posts, so that every slot is met, and the next interrupt at another instruction.
  interrupts = interrupts + 1;
  *reinterpret_cast<volatile std::uint32_t*>(sysTickReload) = // NOLINT(performance-no-int-to-ptr)
      1500 + interrupts * 7 % 499;
  if (handlerTakes) return taker.take(finished);
  for (std::uint32_t i = 0; i <= interrupts % 3; ++i) postNext();
}

int application() {
  board::startTicks();
  while (interrupts < rounds) taker.take(finished);
  handlerTakes = true;
  while (interrupts < 2 * rounds) postNext();
  __asm__ volatile("cpsid i" ::: "memory");
  return taker.failed || taker.taken < rounds;
}
