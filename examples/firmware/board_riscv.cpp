// QEMU's virt with a 32-bit RISC-V in machine mode: start-up code, the timer, traps and semihosting.
#include "board.hpp"

// The linker script places these.
extern "C" uint32_t bssStart[], bssEnd[];

namespace {

// The core-local interruptor. Its software interrupt stands in for that of the pins.
constexpr uintptr_t softwareInterrupt = 0x02000000;
constexpr uintptr_t timeCompare = 0x02004000;
constexpr uintptr_t timeNow = 0x0200BFF8;
constexpr uint32_t countsInATick = 10000;

// The causes of traps, and the bits that enable them.
constexpr uint32_t isInterrupt = 1U << 31;
constexpr uint32_t software = 3;
constexpr uint32_t timer = 7;

void (*volatile alarmHandler)() = nullptr;

volatile uint32_t& at(uintptr_t address) {
  return *reinterpret_cast<volatile uint32_t*>(address); // NOLINT(performance-no-int-to-ptr)
}

uint64_t now() {
  for (;;) {
    const uint32_t high = at(timeNow + 4);
    const uint32_t low = at(timeNow);
    if (high == at(timeNow + 4)) return uint64_t{high} << 32 | low;
  }
}

void interruptAt(uint64_t time) {
  at(timeCompare + 4) = UINT32_MAX; // So that it is never due while half written.
  at(timeCompare) = static_cast<uint32_t>(time);
  at(timeCompare + 4) = static_cast<uint32_t>(time >> 32);
}

void maskInterrupts() { asm volatile("csrci mstatus, 8" : : : "memory"); }
void unmaskInterrupts() { asm volatile("csrsi mstatus, 8" : : : "memory"); }

[[gnu::interrupt("machine"), gnu::aligned(4)]] void onTrap() {
  uint32_t cause = 0;
  asm volatile("csrr %0, mcause" : "=r"(cause));
  if (cause == (isInterrupt | timer)) {
    interruptAt(UINT64_MAX);
    alarmHandler();
  } else if (cause == (isInterrupt | software)) {
    at(softwareInterrupt) = 0;
    onPinInterrupt();
  } else {
    board::stop(false);
  }
}

} // namespace

asm(R"(.pushsection .start, "ax"
       .global start
start: la sp, stackTop
       j onReset
       .popsection)");

/// There are no constructors to run: a machine and a mailbox start as constants.
extern "C" void onReset() {
  for (uint32_t* word = bssStart; word != bssEnd; ++word) *word = 0;
  interruptAt(UINT64_MAX);
  asm volatile("csrw mtvec, %0; csrw mie, %1" : : "r"(onTrap), "r"(1U << software | 1U << timer));
  unmaskInterrupts();
  board::stop(application() == 0);
}

namespace board {

void setAlarm(uint32_t ticks, void (*handler)()) {
  alarmHandler = handler;
  interruptAt(now() + uint64_t{ticks} * countsInATick);
}

void raisePinInterrupt() { at(softwareInterrupt) = 1; }

void sleepUntil(bool (*condition)()) {
  maskInterrupts();
  while (!condition()) {
    asm volatile("wfi");
    unmaskInterrupts();
    maskInterrupts();
  }
  unmaskInterrupts();
}

void semihost(uintptr_t operation, uintptr_t argument) {
  // The two idle shifts mark the breakpoint as a request. All three must be full instructions, in one page.
  asm volatile(R"(mv a0, %0; mv a1, %1
                  .balign 16; .option push; .option norvc
                  slli zero, zero, 31; ebreak; srai zero, zero, 7
                  .option pop)"
               :
               : "r"(operation), "r"(argument)
               : "a0", "a1", "memory");
}

} // namespace board
