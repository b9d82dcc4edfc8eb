// The little of a Cortex-M that these examples need. It suits QEMU's microbit (M0) and mps2-an385 (M3).
#pragma once

#include <cstdint>

/// The application supplies these two.
int application();
void onPinInterrupt();

namespace board {

/// Starts SysTick. There is no real button to press, so each tick also raises the pins' interrupt.
void startTicks();
/// Sleeps until a tick that has not been waited for yet.
void waitForTick();

/// To the debugger's console, by semihosting.
void print(const char* text);
void print(std::uint32_t number);

/// Prints an instant as a line of a trace, so that `slc run` can check it.
template <class Inputs, class Outputs>
void printInstant(const Inputs& in, const char* const (&inputNames)[Inputs::count], const Outputs& out,
                  const char* const (&outputNames)[Outputs::count]) {
  for (std::uint32_t i = 0; i < Inputs::count; ++i)
    if (in.test(i)) print(inputNames[i]), print(" ");
  print("/");
  for (std::uint32_t i = 0; i < Outputs::count; ++i)
    if (out.test(i)) print(" "), print(outputNames[i]);
  print("\n");
}

} // namespace board
