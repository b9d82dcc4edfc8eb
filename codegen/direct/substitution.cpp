#include "codegen/direct/substitution.hpp"

namespace slc::codegen {

using namespace cps;

ExprId Substitution::operator()(ExprId id) const {
  if (!id) return id;
  Expr steps;
  for (const Step step : operands_[id]) {
    const ExprId* meaning = step.kind == Step::Variable ? meaningOf<ExprId>(step.variable()) : nullptr;
    if (meaning != nullptr)
      steps.append(operands_[*meaning]);
    else
      steps.push_back(step);
  }
  return operands_.expr(steps);
}

ExprId Substitution::apply(Operator op, ExprId left, ExprId right) const {
  if (!left) return op == Operator::Add ? right : ExprId{};
  if (!right || operands_.constant(right) == (op == Operator::Multiply ? 1 : 0)) return left;
  Expr steps = operands_[left];
  steps.append(operands_[right]);
  steps.push_back(Step::of(op));
  return operands_.expr(steps);
}

SignalRef Substitution::operator()(const SignalRef& ref) const {
  const SignalRef* meaning = meaningOf<SignalRef>(ref.variable);
  SignalRef result = meaning != nullptr ? *meaning : SignalRef{ref.global, ref.variable, {}};
  result.index = apply(Operator::Add, result.index, (*this)(ref.index));
  return result;
}

VariableId Substitution::operator()(VariableId id) const {
  if (const auto* number = meaningOf<ExprId>(id)) return operands_[*number][0].variable();
  if (const auto* value = meaningOf<ValueId>(id)) return operands_[*value].variable;
  const auto* ref = meaningOf<SignalRef>(id);
  return ref != nullptr ? ref->variable : id;
}

ValueId Substitution::operator()(ValueId id) const {
  if (!id) return id;
  Value copy = operands_[id];
  for (ValueId& operand : copy.operands) operand = (*this)(operand);
  copy.number = (*this)(copy.number);
  copy.signal = (*this)(copy.signal);
  copy.variable = (*this)(copy.variable);
  return operands_.value(std::move(copy));
}

CondId Substitution::operator()(CondId id) const {
  const CondId renamed =
      operands_.substitute(id, [&](SignalRef ref) { return operands_.signal((*this)(ref)); });
  return operands_.substituteTests(renamed, [&](ValueId test) { return (*this)(test); });
}

} // namespace slc::codegen
