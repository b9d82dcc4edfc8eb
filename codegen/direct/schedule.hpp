// The order in which threads run within an instant.
//
// # Emitters before waiters
//
// The threads of the program, and the branches of each join, are sorted so that one that may emit a signal
// comes before those that may wait for it. Then each runs once. Only where they wait for one another is a
// group run again, and only if a signal has come since that an earlier member may have missed.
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
    bool repeats = false;
  };
  using Groups = std::vector<Group>;

  explicit Schedule(const Unfolding& unfolding);

  std::set<cps::EquationId> launch;
  Groups threads;
  std::map<cps::VariableId, Groups> branches;
  /// Those that may be run several times in an instant.
  Store<ThreadId, bool> runsAgain;
  /// The emissions after which a group must be run again.
  std::set<cps::EquationId> restarting;
};

} // namespace slc::codegen
