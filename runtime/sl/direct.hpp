// What the code of the direct back end calls. Freestanding.
#ifndef SL_DIRECT_HPP
#define SL_DIRECT_HPP

#include "arithmetic.hpp"

// For what is smaller in place than as a call, once its operands are known.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define SL_ALWAYS inline __attribute__((always_inline))
#else
#define SL_ALWAYS inline
#endif

#if (__GNUC__ >= 8 || defined(__clang__)) && !defined(__OPTIMIZE_SIZE__)
#define SL_UNROLLED _Pragma("GCC unroll 16")
#else
#define SL_UNROLLED
#endif

namespace sl {

/// For a timer that rings when it comes to zero: takes `skipped` from it, and lowers `idle` to the instants
/// before it rings.
template <class Timer>
void rest(Timer& timer, uint32_t skipped, uint32_t& idle) {
  if (skipped != 0) timer = static_cast<Timer>(timer - skipped);
  if (timer - uint32_t{1} < idle) idle = timer - uint32_t{1};
}

/// Under `-Os` this stays a loop: a library's `memset` takes more room than a small controller.
template <class T>
SL_INLINE void zero(T& value) {
#if defined(__GNUC__) && defined(__OPTIMIZE_SIZE__)
  for (size_t i = 0; i < sizeof value; ++i) reinterpret_cast<volatile unsigned char*>(&value)[i] = 0;
#else
  value = T();
#endif
}

/// One bit of a word, at another place.
SL_ALWAYS uint32_t moveBit(uint32_t word, int32_t from, int32_t to) {
  const int32_t down = (from & 31) - to;
  return (down >= 0 ? word >> (down & 31) : word << (-down & 31)) & uint32_t{1} << to;
}

// Sets of replicas, a bit for each.

SL_ALWAYS uint32_t allIf(bool condition) { return 0 - static_cast<uint32_t>(condition); }

/// The first, and those after it that are below `end`.
SL_ALWAYS uint32_t replicasFrom(int32_t first, int32_t end) {
  const int32_t last = end > first ? end - 1 : first;
  return (uint32_t{2} << (last & 31)) - (uint32_t{1} << (first & 31));
}

template <class Set>
SL_ALWAYS void include(Set& set, uint32_t replicas) {
  set = static_cast<Set>(set | replicas);
}
template <class Set>
SL_ALWAYS void exclude(Set& set, uint32_t replicas) {
  set = static_cast<Set>(set & ~replicas);
}

// Their timers, sliced: the k-th set holds bit k of each. One rings at the tick that finds it zero.

template <class Set, size_t Bits>
SL_INLINE void wind(Set (&timers)[Bits], uint32_t replicas, uint32_t ticks) {
  SL_UNROLLED
  for (size_t bit = 0; bit < Bits; ++bit)
    timers[bit] = static_cast<Set>((timers[bit] & ~replicas) | (replicas & (0 - (ticks >> bit & 1))));
}

/// Returns those that ring.
template <class Set, size_t Bits>
SL_INLINE uint32_t tick(Set (&timers)[Bits], uint32_t replicas) {
  SL_UNROLLED
  for (size_t bit = 0; bit < Bits; ++bit) {
    timers[bit] = static_cast<Set>(timers[bit] ^ replicas);
    replicas &= timers[bit];
  }
  return replicas;
}

template <class Set, size_t Bits>
void rest(Set (&timers)[Bits], uint32_t replicas, uint32_t skipped, uint32_t& idle) {
  for (uint32_t replica = 1; replica != 0; replica <<= 1) {
    if ((replicas & replica) == 0) continue;
    uint32_t ticks = 0;
    for (size_t bit = 0; bit < Bits; ++bit)
      ticks |= static_cast<uint32_t>((timers[bit] & replica) != 0) << bit;
    ticks -= skipped;
    if (skipped != 0) wind(timers, replica, ticks);
    if (ticks < idle) idle = ticks;
  }
}

} // namespace sl

#endif
