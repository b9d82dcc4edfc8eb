// The shapes of equations that the translation puts together.
#pragma once

#include "cps/core.hpp"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/Twine.h>

namespace slc::cps {

/// Adds equations to a core, last first: a method is given the equation `k` that follows, and returns the one
/// to start with.
class Builder {
public:
  explicit Builder(Program& core) : core_(core), operands_(core.operands) {}
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  virtual ~Builder() = default;

  EquationId add(Term term);
  /// An equation whose term is set later.
  EquationId forward() { return add(Jump{{}, Program::stop}); }
  void define(EquationId id, Term term) { core_.equations[id].term = std::move(term); }
  /// Counts towards the limit on the size of the core.
  void spend(std::size_t size);

  /// The assignments that must come before a term, since only they may fault.
  using Checks = llvm::SmallVector<Assign, 1>;
  ValueId copyOf(ValueId value, llvm::StringRef name, Checks& checks);
  ValueId faultless(ValueId value, Checks& checks);
  EquationId after(const Checks& checks, EquationId k);

  /// `k`, after making a variable's cell if it needs one.
  EquationId declared(VariableId variable, EquationId k);

  /// No answer unless the bounds of the two settle it.
  std::optional<bool> isLess(ExprId left, ExprId right) const;
  EquationId ifLess(ExprId left, ExprId right, EquationId yes, EquationId no);
  /// Goes to the target whose position is the value of `number`.
  EquationId select(VariableId number, llvm::ArrayRef<EquationId> targets, std::int32_t first = 0);

  /// `k`, as the place where a later instant takes up the thread.
  EquationId resumed(EquationId k, ContextId tau);
  ContextId push(ContextId tau, CondId cond, EquationId handler);
  /// τ with every handler replaced by 0.
  ContextId forBranches(ContextId tau);

  /// Is given the end of a turn, and returns its start.
  using Body = llvm::function_ref<EquationId(EquationId)>;
  /// A loop whose counter goes from `first` towards `bound`: upwards if it is an index, else downwards.
  EquationId countedLoop(VariableId counter, ExprId first, ExprId bound, EquationId k, Body body);
  EquationId repeated(ExprId count, EquationId k, Body body);

  /// Runs `spawnAll`, which is given a join, the end of a branch, and what follows the spawning.
  EquationId forkJoin(EquationId k, ContextId tau,
                      llvm::function_ref<EquationId(VariableId, EquationId, EquationId)> spawnAll);

protected:
  /// The core has grown past a limit. Building may go on, but its result is of no use.
  virtual void refuse(const llvm::Twine& message, const llvm::Twine& advice) = 0;

  Program& core_;
  Operands& operands_;
  std::size_t size_ = 0;
  /// The place and the def that new equations are said to come from.
  Location where_;
  llvm::StringRef defName_;

private:
  llvm::DenseMap<std::uint32_t, ContextId> branchContexts_;
};

} // namespace slc::cps
