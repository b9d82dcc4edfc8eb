// Carries inputs from interrupt handlers and other threads to the one that steps a machine. Freestanding.
#ifndef SL_MAILBOX_HPP
#define SL_MAILBOX_HPP

#include "machine.hpp"

#if SL_GNU && defined(__GCC_ATOMIC_CHAR_LOCK_FREE) && __GCC_ATOMIC_CHAR_LOCK_FREE == 2
#define SL_ATOMIC_BYTES 1
#else
#define SL_ATOMIC_BYTES 0
#endif

namespace sl {

#if !SL_ATOMIC_BYTES
/// Keeps loads and stores in order, where there are no atomic instructions or no way to name them.
inline void fence() {
#if defined(SL_FENCE)
  SL_FENCE;
#elif !SL_GNU
  // No compiler moves an access across a call that it cannot see into. That is enough for one core.
  void (*volatile unseen)() = [] {};
  unseen();
#elif defined(__AVR__) || defined(__MSP430__) || (defined(__arm__) && __ARM_ARCH < 6 && !SL_HOSTED)
  __asm__ volatile("" ::: "memory"); // One core, and no instruction for it.
#else
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
#endif
}
#endif

/// A byte for each input, which every processor can load and store atomically.
///
/// Any number of threads and handlers may post at once; one thread takes. Every post shows in the `take`
/// that it overlaps or in the next. Posts of one signal between two takes are one, as emissions in an instant
/// are. What each of those posters wrote before its post is visible to the taker once that `take` returns.
template <class Inputs>
class Mailbox {
public:
  /// Takes no lock and waits for nobody.
  void post(typename Inputs::Signal signal) { post(flags_, signal); }
  /// Empties the mailbox into a value of its own, which later posts cannot change.
  Inputs take() {
    Inputs inputs;
    take(flags_, inputs.words);
    return inputs;
  }
  /// Whether nothing has been posted since the last `take`. For the taker, before it sleeps.
  bool empty() const { return empty(flags_); }

  /// The same, on flags that the C interface owns.
  static void post(uint8_t* flags, uint32_t signal) {
    if (signal + uint64_t{1} <= Inputs::count) hoist(flags[signal]);
  }
  static void take(uint8_t* flags, uint32_t* words) {
    for (uint32_t word = 0; word < Inputs::wordCount; ++word) {
      uint32_t bits = 0;
      for (uint32_t bit = 0; bit < 32 && word * 32 + bit != Inputs::count; ++bit)
        if (lower(flags[word * 32 + bit])) bits |= uint32_t{1} << bit;
      words[word] = bits;
    }
  }
  static bool empty(const uint8_t* flags) {
    for (uint32_t signal = 0; signal != Inputs::count; ++signal)
      if (raised(flags[signal])) return false;
    return true;
  }

private:
#if SL_ATOMIC_BYTES
  static void hoist(uint8_t& flag) {
    // Release, for the acquire in `lower`. A plain store would cut off the release of an earlier poster, and
    // Clang makes one of an exchange whose result is not used.
    __atomic_fetch_or(&flag, 1, __ATOMIC_RELEASE);
  }
  static bool raised(const uint8_t& flag) { return __atomic_load_n(&flag, __ATOMIC_RELAXED) != 0; }
  static bool lower(uint8_t& flag) {
    // The relaxed load only spares the write where nothing was posted.
    return raised(flag) && __atomic_exchange_n(&flag, 0, __ATOMIC_ACQUIRE) != 0;
  }
#else
  // Processors like the Cortex-M0 have no exchange, and Clang calls a library even for their atomic loads. A
  // post that `lower` overwrites came before the instant, in which its signal is present anyway; the two
  // fences put what its poster wrote before the instant too.
  static void hoist(volatile uint8_t& flag) {
    fence();
    flag = 1;
  }
  static bool raised(const volatile uint8_t& flag) { return flag != 0; }
  static bool lower(volatile uint8_t& flag) {
    if (!raised(flag)) return false;
    flag = 0;
    fence();
    return true;
  }
#endif

  uint8_t flags_[Inputs::count == 0 ? 1 : Inputs::count] = {};
};

} // namespace sl

#endif
