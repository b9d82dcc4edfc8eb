// Start-up code, the vector table, SysTick and semihosting. Addresses are those of the ARMv6-M architecture.
#include "board.hpp"

// The linker script places these.
extern "C" std::uint32_t dataImage[], dataStart[], dataEnd[], bssStart[], bssEnd[], stackTop[];

namespace {

constexpr std::uintptr_t sysTickControl = 0xE000E010;
constexpr std::uintptr_t sysTickReload = 0xE000E014;
constexpr std::uintptr_t interruptEnable = 0xE000E100;
constexpr std::uintptr_t interruptPend = 0xE000E200;
constexpr std::uint32_t pinInterrupt = 1U << 0;
/// Far less than 100 ms, so that minutes of traffic pass in a moment.
constexpr std::uint32_t cyclesInATick = 16000;

volatile bool ticked = false;

void writeRegister(std::uintptr_t address, std::uint32_t value) {
  *reinterpret_cast<volatile std::uint32_t*>(address) = value; // NOLINT(performance-no-int-to-ptr)
}

void semihost(std::uintptr_t operation, std::uintptr_t argument) {
  asm volatile("mov r0, %0; mov r1, %1; bkpt 0xAB" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

[[noreturn]] void stop(bool success) {
  constexpr std::uintptr_t exitOperation = 0x18;
  constexpr std::uintptr_t applicationExit = 0x20026;
  constexpr std::uintptr_t runTimeError = 0x20023;
  for (;;) semihost(exitOperation, success ? applicationExit : runTimeError);
}

void onFault() { stop(false); }

void onSysTick() {
  writeRegister(interruptPend, pinInterrupt);
  ticked = true;
}

} // namespace

/// There are no constructors to run: a machine and a mailbox start as constants.
extern "C" void onReset() {
  const std::uint32_t* from = dataImage;
  for (std::uint32_t* word = dataStart; word != dataEnd; ++word) *word = *from++;
  for (std::uint32_t* word = bssStart; word != bssEnd; ++word) *word = 0;
  stop(application() == 0);
}

struct VectorTable {
  void* stack;
  void (*reset)();
  void (*nonMaskable)();
  void (*hardFault)();
  void (*unused[11])();
  void (*sysTick)();
  void (*pins)();
};
[[gnu::section(".vectors"), gnu::used]] const VectorTable vectors = {
    stackTop, onReset, onFault, onFault, {}, onSysTick, onPinInterrupt};

namespace board {

void startTicks() {
  constexpr std::uint32_t countProcessorCyclesAndInterrupt = 7;
  writeRegister(interruptEnable, pinInterrupt);
  writeRegister(sysTickReload, cyclesInATick - 1);
  writeRegister(sysTickControl, countProcessorCyclesAndInterrupt);
}

void waitForTick() {
  // With interrupts masked, a tick between the test and the sleep still ends the sleep.
  asm volatile("cpsid i" : : : "memory");
  while (!ticked) asm volatile("wfi; cpsie i; isb; cpsid i" : : : "memory");
  ticked = false;
  asm volatile("cpsie i" : : : "memory");
}

void print(const char* text) {
  constexpr std::uintptr_t writeOperation = 0x04;
  semihost(writeOperation, reinterpret_cast<std::uintptr_t>(text));
}

void print(std::uint32_t number) {
  char digits[11] = {};
  char* first = digits + 10;
  do *--first = static_cast<char>('0' + number % 10);
  while ((number /= 10) != 0);
  print(first);
}

} // namespace board
