// The core as a tree of threads, each with its own copy of its code and variables.
//
// # What changes
//
// A `thread` statement or a branch becomes one `Thread`. One that counted loops start many times has a *lane*
// for each of those loops, whose variable says which replica it is. A branch loses the copy of its parent's
// stack, since it runs only when its parent lets it. Each local signal becomes a global one, with an element
// for each replica. A parameter that always gets the same argument is replaced by it.
#pragma once

#include "cps/core.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc::codegen {

using ThreadId = Id<struct ThreadTag>;

struct Lane {
  cps::VariableId variable;
  std::int32_t low = 0;
  std::uint32_t count = 1;
};

struct Thread {
  /// An identifier that no other has.
  std::string name;
  ThreadId parent;
  /// Set for a branch, which reads its parent's variables where they lie.
  cps::VariableId join;
  /// In the parent. Its child is a `Jump`, which the parent takes to bind the lanes and copies, on to
  /// `start`.
  cps::EquationId spawn;
  cps::EquationId start;
  /// Outermost first. A branch has its parent's, and then at most one of its own.
  std::vector<Lane> lanes;
  std::size_t inheritedLanes = 0;
  /// Without `stop`, which for a branch is its arrival. Each comes after one that leads to it.
  std::vector<cps::EquationId> code;
  std::vector<cps::ContextId> contexts;

  llvm::ArrayRef<Lane> ownLanes() const { return llvm::makeArrayRef(lanes).drop_front(inheritedLanes); }
};

struct Unfolding {
  static constexpr ThreadId main{0};

  /// The signals that a `Fresh` makes anew.
  struct Renewal {
    cps::SignalRef first;
    std::uint32_t count;
  };

  cps::Program program;
  /// A parent comes before those that it starts.
  Store<ThreadId, Thread> threads;
  std::map<cps::EquationId, ThreadId> startedBy;
  std::map<cps::VariableId, std::vector<ThreadId>> branchesOf;
  std::map<cps::VariableId, ThreadId> ownerOf;
  std::map<cps::VariableId, Renewal> renewals;
  /// For a local signal that no `thread` takes along, the thread that declares it.
  std::map<cps::GlobalId, ThreadId> confinedTo;
  /// Every call keeps its step, and no thread is put in words, whose code runs for all states at once.
  bool forDebugging = false;
};

/// No result, and an error, if the threads or the signals of the program cannot be laid out once and for all.
std::optional<Unfolding> unfold(const cps::Program& program, Diagnostics& diagnostics,
                                bool forDebugging = false);

} // namespace slc::codegen
