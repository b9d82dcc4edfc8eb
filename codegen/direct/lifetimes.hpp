// Which threads may end, and which are sure to have been started whenever they are run.
#pragma once

#include "codegen/direct/schedule.hpp"

namespace slc::codegen {

class Lifetimes {
public:
  Lifetimes(const Unfolding& unfolding, const Schedule& schedule);

  /// By itself, not by an abortion of its parent.
  bool mayEnd(ThreadId id) const { return mayEnd_[id]; }
  /// Whether the thread ever goes on from that join of its own. One that would only end there may as well
  /// stay, unless someone waits for it.
  bool leaves(ThreadId id, const cps::Join& join) const;
  /// Whether it is in one of its states whenever it is run.
  bool isAlwaysThere(ThreadId id) const;

private:
  bool mayComplete(cps::VariableId join) const;
  bool hasEnd(ThreadId id, llvm::function_ref<bool(const cps::Join&)> passes) const;

  const Unfolding& unfolding_;
  Store<ThreadId, bool> mayEnd_;
  Store<ThreadId, bool> isSureToStart_;
  /// The joins that have a branch that cannot end.
  std::set<cps::VariableId> endless_;
};

} // namespace slc::codegen
