// Carries inputs from interrupt handlers and other threads to the one that steps a machine. Freestanding.
#ifndef SL_MAILBOX_HPP
#define SL_MAILBOX_HPP

#include "machine.hpp"

namespace sl {

/// A byte for each input, so that posting is one store, which every processor does atomically.
///
/// Any number of threads and handlers may post at once; one thread takes. Every post shows in the `take`
/// that it overlaps or in the next. Posts of one signal between two takes are one, as emissions in an instant
/// are.
template <class Inputs>
class Mailbox {
public:
  /// Wait-free. Whatever the caller wrote before is visible to the thread that takes the signal.
  void post(typename Inputs::Signal signal) { post(flags_, signal); }
  /// Empties the mailbox into a value of its own, which later posts cannot change.
  Inputs take() {
    Inputs inputs;
    take(flags_, inputs.words);
    return inputs;
  }

  /// The same, on flags that the C interface owns.
  static void post(std::uint8_t* flags, std::uint32_t signal) {
    // Release, for the acquire in `lower`.
    if (signal + std::uint64_t{1} <= Inputs::count) __atomic_store_n(flags + signal, 1, __ATOMIC_RELEASE);
  }
  static void take(std::uint8_t* flags, std::uint32_t* words) {
    for (std::uint32_t word = 0; word < Inputs::wordCount; ++word) {
      std::uint32_t bits = 0;
      for (std::uint32_t bit = 0; bit < 32 && word * 32 + bit != Inputs::count; ++bit)
        if (lower(flags[word * 32 + bit])) bits |= std::uint32_t{1} << bit;
      words[word] = bits;
    }
  }

private:
  static bool lower(std::uint8_t& flag) {
    // Relaxed: this only spares the write where nothing was posted.
    if (__atomic_load_n(&flag, __ATOMIC_RELAXED) == 0) return false;
#if __GCC_ATOMIC_CHAR_LOCK_FREE == 2
    // Acquire, for the release in `post`.
    return __atomic_exchange_n(&flag, 0, __ATOMIC_ACQUIRE) != 0;
#else
    // Cortex-M0 has no exchange, and needs none: a post that this store overwrites came before the instant,
    // in which its signal is present anyway. Sequentially consistent, so the instant starts after the store.
    __atomic_store_n(&flag, 0, __ATOMIC_SEQ_CST);
    return true;
#endif
  }

  std::uint8_t flags_[Inputs::count == 0 ? 1 : Inputs::count] = {};
};

} // namespace sl

#endif
