// Numbers, signal references, values and conditions of the core. Equal ones have equal ids.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/values/arithmetic.hpp"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/SmallVector.h>

#include <map>
#include <tuple>

namespace slc::cps {

using ast::FunctionId;
using ast::GlobalId;
using VariableId = Id<struct VariableTag>;
using ExprId = Id<struct ExprTag>;
using ValueId = Id<struct ValueTag>;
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

/// An expression with a type. The kinds that it shares with `ast::Value` mean the same.
struct Value {
  enum Kind : std::uint8_t {
    Constant,
    Number,
    Variable,
    Held,
    Current, ///< The value of `signal` in this instant, in which it is known to be present.
    Operate,
    And,
    Or,
    Convert,
    Field,
    Element,
    Compose,
    Call,
    Successor, ///< The first operand plus one. That fits its type, and is below the second if there is one.
    // These three can fault.
    InRange,
    NonZero,
    Asserted,
  };
  Kind kind = Constant;
  TypeId type;
  llvm::SmallVector<ValueId, 2> operands = {};
  Operation op = Operation::Add;
  Datum constant = {}; ///< Empty for a struct or an array that is zero throughout.
  ExprId number = {};
  VariableId variable = {};
  SignalRef signal = {};
  std::uint32_t field = 0;
  FunctionId function = {};
  Location where = {}; ///< Of what can fault.

  bool isCheck() const { return kind >= InRange; }
  auto key() const {
    return std::tie(kind, type, operands, op, constant, number, variable, signal, field, function, where.file,
                    where.offset);
  }
  friend bool operator<(const Value& a, const Value& b) { return a.key() < b.key(); }
};

struct Cond {
  enum Kind : std::uint8_t { False, True, Signal, Not, And, Xor, Or, Test };
  Kind kind = False;
  SignalRef signal;
  /// Read in order: a `Test` may read the `Current` value of a signal that comes before it in an `And`.
  llvm::SmallVector<CondId, 2> operands;
  /// Of a `Test`. It cannot fault, and only the signals in it can change while a thread waits.
  ValueId value = {};

  auto key() const { return std::tie(kind, signal, operands, value); }
  friend bool operator<(const Cond& a, const Cond& b) { return a.key() < b.key(); }
};

/// Makes and owns operands, folding constants as it goes.
class Operands {
public:
  static constexpr CondId never{0};
  static constexpr CondId always{1};

  explicit Operands(const Types& types);

  ExprId number(std::int32_t value) { return expr({Step{Step::Number, value}}); }
  ExprId expr(llvm::ArrayRef<Step> steps);
  CondId signal(SignalRef ref) { return intern({Cond::Signal, ref, {}}); }
  CondId test(ValueId value);
  CondId negation(CondId operand);
  /// `kind` is `And`, `Xor` or `Or`.
  CondId combination(Cond::Kind kind, llvm::ArrayRef<CondId> operands);
  /// `cond` with each signal replaced.
  CondId substitute(CondId cond, llvm::function_ref<CondId(SignalRef)> replacement);
  /// `cond` with the value of each `Test` replaced.
  CondId substituteTests(CondId cond, llvm::function_ref<ValueId(ValueId)> replacement);

  /// Folds what is constant, but never drops an operand that may fault.
  ValueId value(Value value);
  ValueId scalar(TypeId type, Scalar bits) { return value({Value::Constant, type, {}, {}, {bits}}); }
  ValueId zero(TypeId type) { return value({Value::Constant, type}); }
  ValueId read(VariableId variable, TypeId type);
  ValueId operate(Operation op, ValueId left, ValueId right = {});
  ValueId convert(ValueId operand, TypeId type) { return value({Value::Convert, type, {operand}}); }

  const Expr& operator[](ExprId id) const { return exprs_[id]; }
  const Cond& operator[](CondId id) const { return conds_[id]; }

  const Value& operator[](ValueId id) const { return values_[id]; }

  std::optional<std::int32_t> constant(ExprId id) const;
  /// Of a constant that is a scalar.
  std::optional<Scalar> constant(ValueId id) const;
  /// Whether it has a check in it, or calls one of `faultyFunctions`.
  bool mayFault(ValueId id) const;
  /// Whether a `Test` is part of the condition.
  bool hasTest(CondId id) const;
  /// For variables within `boundsOf`; without that, whatever they are.
  Bounds bounds(ExprId id, llvm::function_ref<Bounds(VariableId)> boundsOf = nullptr) const;
  std::int32_t evaluate(ExprId id, llvm::function_ref<std::int32_t(VariableId)> valueOf) const;
  bool holds(CondId id, llvm::function_ref<bool(const SignalRef&)> isPresent) const;
  /// Whether the condition holds in an instant in which nothing is emitted, taking every `Test` as false.
  bool holdsInSilence(CondId id) const;
  /// Whether it is free of `not` and `xor`, so that it can be read during an instant.
  bool isMonotonic(CondId id) const;

  using SignalVisit = llvm::function_ref<void(const SignalRef&)>;
  /// The signals whose presence is read.
  void forEachSignal(CondId id, SignalVisit visit) const;
  using ValueVisit = llvm::function_ref<void(const Value&)>;
  /// A value and its operands at every depth; or those of every `Test`.
  void forEachPart(ValueId id, ValueVisit visit) const;
  void forEachPart(CondId id, ValueVisit visit) const;
  using VariableVisit = llvm::function_ref<void(VariableId)>;
  void forEachVariable(ExprId id, VariableVisit visit) const;
  void forEachVariable(const SignalRef& ref, VariableVisit visit) const;
  void forEachVariable(CondId id, VariableVisit visit) const;
  void forEachVariable(ValueId id, VariableVisit visit) const;
  template <class Operand>
  bool readsAny(const Operand& operand, llvm::function_ref<bool(VariableId)> wanted) const {
    bool found = false;
    forEachVariable(operand, [&](VariableId id) { found |= wanted(id); });
    return found;
  }
  template <class Operand>
  bool reads(const Operand& operand, VariableId variable) const {
    return readsAny(operand, [&](VariableId id) { return id == variable; });
  }
  /// The variable that a place is part of.
  VariableId rootOf(ValueId place) const;

  llvm::BitVector faultyFunctions;

private:
  CondId intern(const Cond& cond);

  ValueId fold(Value& value);

  const Types* types_;
  Store<ValueId, Value> values_;
  std::map<Value, ValueId> valueIds_;
  Store<ExprId, Expr> exprs_;
  Store<CondId, Cond> conds_;
  std::map<Expr, ExprId> exprIds_;
  std::map<Cond, CondId> condIds_;
};

} // namespace slc::cps
