// What may run more than once in a thread, and what a local signal may outlive.
#pragma once

#include "cps/flow.hpp"
#include "cps/liveness.hpp"

namespace slc::codegen {

class Repetition {
public:
  Repetition(const cps::Program& program, const cps::Liveness& liveness);

  /// The join at which the parent waits; null if the optimiser has found that it need not. Then the branches
  /// are as good as threads.
  const cps::Join* waitFor(cps::VariableId join) const;
  /// Whether a thread may come to the equation twice with the same counters.
  bool mayRecur(cps::EquationId id) const { return recurs_[id.index]; }
  /// Those of the counted loops around it.
  std::vector<cps::VariableId> countersAround(cps::EquationId id) const;
  /// Whether some `thread` takes the signal along.
  bool escapes(cps::VariableId signal) const { return escapes_[signal.index]; }
  /// Whether a recursion passes the signal back to where the next is made.
  bool meetsItsSuccessor(const cps::Fresh& fresh) const;

private:
  const cps::Program& program_;
  const cps::Liveness& liveness_;
  std::map<cps::VariableId, cps::EquationId> joins_;
  std::map<cps::VariableId, cps::EquationId> iterations_;
  std::vector<std::uint32_t> componentOf_;
  llvm::BitVector recurs_;
  Graph passedTo_;
  llvm::BitVector escapes_;
};

} // namespace slc::codegen
