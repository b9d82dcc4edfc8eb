// Integer expressions, signal references and conditions of the core. Equal ones have equal ids.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/values/arithmetic.hpp"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/SmallVector.h>

#include <map>
#include <tuple>

namespace slc::cps {

using ast::GlobalId;
using VariableId = Id<struct VariableTag>;
using ExprId = Id<struct ExprTag>;
using CondId = Id<struct CondTag>;

/// One step of an expression in postfix order.
struct Step {
  enum Kind : std::uint8_t { Number, Variable, Apply };
  Kind kind = Number;
  std::int32_t value = 0; ///< The number, the variable's index or the operator.

  static Step of(VariableId variable) { return {Variable, static_cast<std::int32_t>(variable.index)}; }
  static Step of(Operator op) { return {Apply, static_cast<std::int32_t>(op)}; }
  VariableId variable() const { return {static_cast<std::uint32_t>(value)}; }
  Operator op() const { return static_cast<Operator>(value); }
  friend bool operator<(Step a, Step b) { return std::tie(a.kind, a.value) < std::tie(b.kind, b.value); }
};
using Expr = llvm::SmallVector<Step, 2>;

/// A global or a variable, whole or at an index.
struct SignalRef {
  GlobalId global;
  VariableId variable;
  ExprId index;

  auto key() const { return std::tie(global, variable, index); }
  friend bool operator<(const SignalRef& a, const SignalRef& b) { return a.key() < b.key(); }
  friend bool operator==(const SignalRef& a, const SignalRef& b) { return a.key() == b.key(); }
};

struct Cond {
  enum Kind : std::uint8_t { False, True, Signal, Not, And, Xor, Or };
  Kind kind = False;
  SignalRef signal;
  llvm::SmallVector<CondId, 2> operands;

  auto key() const { return std::tie(kind, signal, operands); }
  friend bool operator<(const Cond& a, const Cond& b) { return a.key() < b.key(); }
};

/// Makes and owns operands, folding constants as it goes.
class Operands {
public:
  static constexpr CondId never{0};
  static constexpr CondId always{1};

  Operands();

  ExprId number(std::int32_t value) { return expr({Step{Step::Number, value}}); }
  ExprId expr(llvm::ArrayRef<Step> steps);
  CondId signal(SignalRef ref) { return intern({Cond::Signal, ref, {}}); }
  CondId negation(CondId operand);
  /// `kind` is `And`, `Xor` or `Or`.
  CondId combination(Cond::Kind kind, llvm::ArrayRef<CondId> operands);
  /// `cond` with each signal replaced.
  CondId substitute(CondId cond, llvm::function_ref<CondId(SignalRef)> replacement);

  const Expr& operator[](ExprId id) const { return exprs_[id]; }
  const Cond& operator[](CondId id) const { return conds_[id]; }

  std::optional<std::int32_t> constant(ExprId id) const;
  /// Whatever its variables are.
  Bounds bounds(ExprId id) const;
  std::int32_t evaluate(ExprId id, llvm::function_ref<std::int32_t(VariableId)> valueOf) const;
  bool holds(CondId id, llvm::function_ref<bool(const SignalRef&)> isPresent) const;
  /// Whether the condition holds in an instant in which nothing is emitted.
  bool holdsInSilence(CondId id) const;
  /// Whether it is free of `not` and `xor`, so that it can be read during an instant.
  bool isMonotonic(CondId id) const;

  void forEachSignal(CondId id, llvm::function_ref<void(const SignalRef&)> visit) const;
  using VariableVisit = llvm::function_ref<void(VariableId)>;
  void forEachVariable(ExprId id, VariableVisit visit) const;
  void forEachVariable(const SignalRef& ref, VariableVisit visit) const;
  void forEachVariable(CondId id, VariableVisit visit) const;

private:
  CondId intern(const Cond& cond);

  Store<ExprId, Expr> exprs_;
  Store<CondId, Cond> conds_;
  std::map<Expr, ExprId> exprIds_;
  std::map<Cond, CondId> condIds_;
};

} // namespace slc::cps
