// The order in which threads run within an instant.
//
// # Emitters before waiters
//
// The threads of the program, and the branches of each join, are sorted so that one that may emit a signal
// comes before those that may wait for it. Then each runs once.
//
// Threads that wait for one another form a group, in which an earlier member may miss a signal. Mostly, as in
// a handshake, what it would then have done in the instant is little, and nothing that the others wait for.
// Then it gets a *retry* of just those steps, after the others. Otherwise the whole group is run again for as
// long as signals come that a member may have missed.
//
// # Launches
//
// What `main` does before it first waits is its *launch*, which comes before all else. So it may listen to
// the threads that it has started there. Any other thread is launched by its parent, as far as its steps
// only set it up: its variables, its signals and the threads that it starts. That mostly saves it a state.
#pragma once

#include "codegen/direct/unfolding.hpp"

#include <set>

namespace slc::codegen {

struct Schedule {
  struct Group {
    std::vector<ThreadId> members;
    std::vector<ThreadId> retried = {};
    bool repeats = false;
  };
  using Groups = std::vector<Group>;

  explicit Schedule(const Unfolding& unfolding);

  std::set<cps::EquationId> launch;
  Groups threads;
  std::map<cps::VariableId, Groups> branches;
  /// Those that may be run several times in an instant.
  Store<ThreadId, bool> runsAgain;
  struct Retry {
    /// Each an `Await` or a `Present` that may have missed a signal.
    std::set<cps::EquationId> waits;
    /// Those, and all that they lead to within the instant.
    std::set<cps::EquationId> steps;
  };
  Store<ThreadId, Retry> retries;
  /// Whether some thread may emit the signal after the launch of `main`.
  Store<cps::GlobalId, bool> isEmitted;
  /// The emissions after which a group must be run again.
  std::set<cps::EquationId> restarting;
};

} // namespace slc::codegen
