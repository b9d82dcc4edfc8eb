// A short thread without variables, as a table of what it does in each state.
//
// # Why
//
// A large processor takes longer over one branch that it has mispredicted than over all the steps of such a
// thread. So its conditions become *questions*, whose answers are the bits of a *letter*, and its state and
// that letter pick its move. Whether its timer rings is one more bit. The counter and the timer mean what
// they do in any other thread.
#pragma once

#include "codegen/direct/signal_code.hpp"
#include "codegen/direct/states.hpp"

namespace slc::codegen {

struct Moves {
  struct Emission {
    cps::SignalRef signal;
    /// All that it may be given; none for a pure signal.
    std::vector<cps::ValueId> values;
  };
  struct Move {
    std::uint32_t next = 0;
    /// The timer is wound up to this; or if that is 0, it may tick.
    std::uint32_t winds = 0;
    bool ticks = false;
    /// For each emission 0 if it is not made; otherwise 1 more than the place of its value, or 1.
    std::vector<std::uint32_t> emits = {};
  };
  struct Table {
    std::vector<cps::CondId> questions;
    /// By the highest bit of a letter.
    bool asksTimer = false;
    /// For each state, those for each letter.
    std::vector<Move> moves = {};

    std::uint32_t letters() const { return 1U << (questions.size() + (asksTimer ? 1 : 0)); }
  };

  std::vector<Emission> emissions;
  Table running;
  /// None if the first table can settle the end of the instant too.
  std::optional<Table> ending;
};

/// None if the thread does not suit a table.
std::optional<Moves> tabulate(const Unfolding& unfolding, const Schedule& schedule, const SignalCode& signals,
                              ThreadId id, const States& states);

} // namespace slc::codegen
