// The expressions of generated code for the scheduler.
#ifndef SL_OPERATORS_HPP
#define SL_OPERATORS_HPP

#include "arithmetic.hpp"
#include "cells.hpp"

namespace sl {

/// 1 if the signal of that number is in the set, else 0.
constexpr std::uint32_t bitAt(const std::uint32_t* words, std::uint32_t number) {
  return words[number / 32] >> number % 32 & 1;
}

/// The point at which a thread resumes that waits at `self` for a join. Going anywhere else aborts its
/// branches.
SL_INLINE Point leave(Join* join, Point point, Point self) {
  if (point != self) join->missing |= Join::aborted;
  return point;
}

// Conditions at the end of an instant often go one way as much as the other, so these do not branch.

template <std::size_t Count>
SL_INLINE std::size_t countTrue(const bool (&operands)[Count]) {
  std::size_t count = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Count; ++i) count += operands[i];
  return count;
}
template <std::size_t Count>
SL_INLINE bool any(const bool (&operands)[Count]) {
  return countTrue(operands) != 0;
}
template <std::size_t Count>
SL_INLINE bool all(const bool (&operands)[Count]) {
  return countTrue(operands) == Count;
}
template <std::size_t Count>
SL_INLINE bool odd(const bool (&operands)[Count]) {
  return countTrue(operands) % 2 != 0;
}
SL_INLINE Point choose(bool condition, Point yes, Point no) {
  return no + (yes - no) * static_cast<Point>(condition);
}

/// For a thread that polls: counts the instants in which it would only poll again, and after enough of them
/// sends it to the point at which it waits for its signals. Polling is cheaper while they often change.
SL_INLINE Point pollOrDoze(Frame& frame, Point chosen, Point poll, Point doze) {
  constexpr unsigned patience = 16;
  frame.idle = static_cast<std::uint8_t>((frame.idle + 1U) * static_cast<unsigned>(chosen == poll));
  if (!SL_RARELY(frame.idle > patience)) return chosen;
  frame.idle = 0;
  return doze;
}

} // namespace sl

#endif
