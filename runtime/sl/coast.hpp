// `idle` and `skip` of a circuit. Freestanding.
//
// # Coasting
//
// The gates see the latches, and of a counter only whether it is zero. If a silent instant changes neither,
// then the next does the same to each counter: holds it, loads it or counts it down. After two such instants
// a load no longer shows as a change, so the counters that have just gone down will do so until one is zero,
// and nothing else will happen. That stretch is one subtraction. Between such stretches the circuit is run.
#ifndef SL_COAST_HPP
#define SL_COAST_HPP

#include "silence.hpp"

namespace sl {

/// Is shown each counter before and after an instant.
struct Trend {
  bool steady = true;
  /// The least of the counters that went down.
  uint32_t room = forever;

  uint32_t operator()(uint32_t before, uint32_t after) {
    if (before == after) return after;
    if (after == 0 || after != before - 1) steady = false;
    if (after < room) room = after;
    return after;
  }
};

/// Carries on for so many instants what one has done to a counter.
struct Leap {
  uint32_t instants;

  uint32_t operator()(uint32_t before, uint32_t after) const {
    return before == after ? after : after - instants;
  }
};

/// A bit of the counter of one replica; `lanes` has that bit of all replicas.
inline uint32_t counterBit(uint32_t lanes, uint32_t lane) { return lanes >> lane & 1; }
inline uint32_t withCounterBit(uint32_t lanes, uint32_t lane, uint32_t bit) {
  return lanes ^ ((lanes >> lane ^ bit) & 1) << lane;
}

/// Lets up to `most` silent instants pass, and tells how many had no output; `forever` if none will. If that
/// is fewer than `most`, the machine is left in no useful state.
///
/// `Layout` is generated. It compares the latches of two states, shows the counters to a function that may
/// change them, and says how many instants are worth running one by one.
template <class Inputs, class Outputs, class Layout, class Machine, class State>
uint32_t coast(Machine& machine, State& state, uint32_t most) {
  uint32_t passed = 0;
  bool wasSteady = false;
  for (uint32_t round = 0; round != Layout::mostRounds && passed != most; ++round) {
    const State before = state;
    if (!stepSilently<Inputs, Outputs>(machine)) break;
    ++passed;
    Trend trend;
    Layout::updateCounters(before, state, trend);
    const bool steady = trend.steady && Layout::sameLatches(before, state);
    if (steady && trend.room == forever) return forever;
    if (steady && wasSteady) {
      Leap leap = {trend.room < most - passed ? trend.room : most - passed};
      Layout::updateCounters(before, state, leap);
      passed += leap.instants;
      wasSteady = false;
    } else {
      wasSteady = steady;
    }
  }
  return passed;
}

} // namespace sl

#endif
