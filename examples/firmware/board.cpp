// A Cortex-M: start-up code, the vector table, SysTick and semihosting. Addresses are those of ARMv6-M.
#include "board.hpp"

// The linker script places these.
extern "C" uint32_t dataImage[], dataStart[], dataEnd[], bssStart[], bssEnd[], stackTop[];

namespace {

constexpr uintptr_t sysTickControl = 0xE000E010;
constexpr uintptr_t sysTickReload = 0xE000E014;
constexpr uintptr_t sysTickCurrent = 0xE000E018;
constexpr uintptr_t interruptControl = 0xE000ED04;
constexpr uintptr_t interruptEnable = 0xE000E100;
constexpr uintptr_t interruptPend = 0xE000E200;
constexpr uint32_t pinInterrupt = 1U << 0;
constexpr uint32_t cyclesInATick = 16000;
static_assert(board::longestAlarm * cyclesInATick <= 1U << 24, "SysTick counts in 24 bits.");

volatile bool ticked = false;
void (*volatile alarmHandler)() = nullptr;

void writeRegister(uintptr_t address, uint32_t value) {
  *reinterpret_cast<volatile uint32_t*>(address) = value; // NOLINT(performance-no-int-to-ptr)
}

void startSysTick(uint32_t ticks) {
  constexpr uint32_t countProcessorCyclesAndInterrupt = 7;
  writeRegister(interruptEnable, pinInterrupt);
  writeRegister(sysTickReload, ticks * cyclesInATick - 1);
  writeRegister(sysTickCurrent, 0);
  writeRegister(sysTickControl, countProcessorCyclesAndInterrupt);
}

void stopSysTick() {
  constexpr uint32_t clearPendingSysTick = 1U << 25;
  writeRegister(sysTickControl, 0);
  writeRegister(interruptControl, clearPendingSysTick);
}

void onFault() { board::stop(false); }

void onSysTick() {
  if (alarmHandler != nullptr) {
    stopSysTick();
    alarmHandler();
  } else {
    board::raisePinInterrupt();
    ticked = true;
  }
}

} // namespace

/// There are no constructors to run: a machine and a mailbox start as constants.
extern "C" void onReset() {
  const uint32_t* from = dataImage;
  for (uint32_t* word = dataStart; word != dataEnd; ++word) *word = *from++;
  for (uint32_t* word = bssStart; word != bssEnd; ++word) *word = 0;
  board::stop(application() == 0);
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

void setAlarm(uint32_t ticks, void (*handler)()) {
  alarmHandler = handler;
  startSysTick(ticks);
}

void raisePinInterrupt() { writeRegister(interruptPend, pinInterrupt); }

void sleepUntil(bool (*condition)()) {
  asm volatile("cpsid i" : : : "memory");
  while (!condition()) asm volatile("wfi; cpsie i; isb; cpsid i" : : : "memory");
  asm volatile("cpsie i" : : : "memory");
}

void startTicks() { startSysTick(1); }

void waitForTick() {
  sleepUntil([] {
    const bool came = ticked;
    ticked = false;
    return came;
  });
}

void semihost(uintptr_t operation, uintptr_t argument) {
  asm volatile("mov r0, %0; mov r1, %1; bkpt 0xAB" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

} // namespace board
