// The operands of a def or a fn, from the checked tree to the core.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

/// What a source name stands for; nothing while that is still open.
using Operand = std::variant<std::monostate, SignalRef, ExprId, ValueId>;

/// Knows what the locals of one copy of a def or a fn stand for.
class Lowering {
public:
  /// `size` grows by the size of what is made.
  Lowering(const ast::Program& source, const Store<ast::LocalId, ast::Local>& locals, Program& core,
           std::size_t& size);

  /// A new variable for a local. A number gets `integerKind`.
  static VariableId variableFor(const ast::Local& local, Variable::Kind integerKind, Program& core);
  /// The operand that reads the whole of a variable.
  static Operand operandFor(VariableId variable, Program& core);
  /// Gives a new variable to each local that stands for nothing yet.
  void completeLocals();

  Operand& operator[](ast::LocalId local) { return meanings_[local]; }
  /// Of a local that stands for a variable.
  VariableId variableOf(ast::LocalId local) const;

  ExprId operator()(const ast::Expr& expr);
  SignalRef operator()(const ast::Ref& use);
  CondId operator()(const ast::Cond& cond);
  /// Adds the fns that it calls to the core.
  ValueId operator()(const ast::Value& value);
  /// What a condition's lasting binders take once it holds.
  std::vector<Binding> bindersOf(const ast::Cond& cond);
  /// `assert(test)` at that place.
  ValueId asserted(const ast::Value& test, Location where);

private:
  ValueId number(ExprId number, TypeId type);
  ValueId current(const ast::Cond& binding);
  void lowerFunction(FunctionId id);
  void lower(const ast::Block& block, std::vector<Statement>& into);
  Statement loop(Location where, ValueId variable, ValueId from, ValueId to, const ast::Block& body);

  const ast::Program& source_;
  const Store<ast::LocalId, ast::Local>& locals_;
  Program& core_;
  Operands& operands_;
  std::size_t& size_;
  Store<ast::LocalId, Operand> meanings_;
  /// While a condition is lowered, the binders that have been met in it.
  std::map<ast::LocalId, ValueId> bound_;
  unsigned conditionDepth_ = 0;
};

/// The core must have kept the signals that the property names.
CondId lower(const ast::Property& property, const ast::Program& source, Program& core);

} // namespace slc::cps
