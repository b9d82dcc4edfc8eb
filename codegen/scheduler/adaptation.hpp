// The core, changed so that fewer threads listen to fewer signals. Only the scheduler can run the result.
#pragma once

#include "cps/core.hpp"

namespace slc::codegen {

struct Adaptation {
  /// Of the array of inputs that stand for `sensed`. No signal of a program can have this name.
  static constexpr llvm::StringLiteral sensedName = "0sensed";

  cps::Program program;
  /// For an equation of a branch that no longer has its parent's watches, the join that the parent aborts.
  Store<cps::EquationId, cps::VariableId> dependsOn;
  /// Conditions on inputs alone, which are worked out once in an instant. They are now the last inputs.
  std::vector<cps::CondId> sensed;

  explicit Adaptation(const cps::Program& original);
};

} // namespace slc::codegen
