// The little of a board that these examples need. board.cpp has it for QEMU's microbit (Cortex-M0) and
// mps2-an385 (Cortex-M3), and board_riscv.cpp for its virt.
#pragma once

#include <stdint.h>

/// The application supplies these two.
int application();
void onPinInterrupt();

namespace board {

/// Calls the handler from the timer's interrupt, once, after 1 to `longestAlarm` ticks. A tick is far less
/// than 100 ms, so that minutes of traffic pass in a moment.
void setAlarm(uint32_t ticks, void (*handler)());
constexpr uint32_t longestAlarm = 1000;
/// There is no real button to press.
void raisePinInterrupt();
/// Tests with interrupts masked, so that one between the test and the sleep still ends the sleep.
void sleepUntil(bool (*condition)());

/// Cortex-M only: starts ticks that go on for ever, each of which also raises the pins' interrupt.
void startTicks();
/// Sleeps until a tick that has not been waited for yet.
void waitForTick();

/// Asks the debugger or the emulator for something. Arm and RISC-V number the operations alike.
void semihost(uintptr_t operation, uintptr_t argument);

[[noreturn]] inline void stop(bool success) {
  constexpr uintptr_t exitOperation = 0x18;
  constexpr uintptr_t applicationExit = 0x20026;
  constexpr uintptr_t runTimeError = 0x20023;
  for (;;) semihost(exitOperation, success ? applicationExit : runTimeError);
}

/// To the debugger's console.
inline void print(const char* text) {
  constexpr uintptr_t writeOperation = 0x04;
  semihost(writeOperation, reinterpret_cast<uintptr_t>(text));
}

inline void print(uint32_t number) {
  char digits[11] = {};
  char* first = digits + 10;
  do *--first = static_cast<char>('0' + number % 10);
  while ((number /= 10) != 0);
  print(first);
}

/// Prints an instant as a line of a trace, so that `slc run` can check it.
template <class Inputs, class Outputs>
void printInstant(const Inputs& in, const char* const (&inputNames)[Inputs::count], const Outputs& out,
                  const char* const (&outputNames)[Outputs::count]) {
  for (uint32_t i = 0; i < Inputs::count; ++i)
    if (in.test(i)) print(inputNames[i]), print(" ");
  print("/");
  for (uint32_t i = 0; i < Outputs::count; ++i)
    if (out.test(i)) print(" "), print(outputNames[i]);
  print("\n");
}

} // namespace board
