// `idle` and `skip` of a table. Freestanding.
//
// In a silent instant a state has an output, or rests as it is, or drifts to another. Only those that drift
// are listed. They are mostly the states of a count, whose numbers are evenly spaced.
#ifndef SL_STRETCHES_HPP
#define SL_STRETCHES_HPP

#include "silence.hpp"

namespace sl {

/// `count` states, from `first` on and `step` apart, of which each drifts to the next and the last to `exit`.
template <class Number>
struct Stretch {
  Number first, step, count, exit;
  /// The index of the stretch that has `exit`, or the number of stretches.
  Number onward;
  /// The instants from `first` until one with an output; 0 if there is none.
  Number idle;
  /// The length of the cycle that these states are on, or 0.
  Number lap;
};

/// The number of stretches if the state is in none.
template <class Number, size_t Count>
size_t stretchOf(const Stretch<Number> (&stretches)[Count], uint32_t state) {
  size_t index = 0;
  for (const Stretch<Number>& each : stretches) {
    const uint32_t offset = state - each.first;
    if (offset < uint32_t(each.count) * each.step && offset % each.step == 0) break;
    ++index;
  }
  return index;
}

/// 0 for a state that does not drift.
template <class Number, size_t Count>
uint32_t idleWhileDrifting(const Stretch<Number> (&stretches)[Count], uint32_t state) {
  const size_t index = stretchOf(stretches, state);
  if (index == Count) return 0;
  const Stretch<Number>& stretch = stretches[index];
  return stretch.idle == 0 ? forever : stretch.idle - (state - stretch.first) / stretch.step;
}

/// The state after so many silent instants, which have no output.
template <class Number, size_t Count>
uint32_t drift(const Stretch<Number> (&stretches)[Count], uint32_t state, uint32_t instants) {
  for (size_t index = stretchOf(stretches, state); index != Count;) {
    const Stretch<Number>& stretch = stretches[index];
    if (stretch.lap != 0) instants %= stretch.lap;
    const uint32_t left = stretch.count - (state - stretch.first) / stretch.step;
    if (instants < left) return state + instants * stretch.step;
    instants -= left;
    state = stretch.exit;
    index = static_cast<size_t>(stretch.onward);
  }
  return state;
}

} // namespace sl

#endif
