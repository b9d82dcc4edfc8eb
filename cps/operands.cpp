#include "cps/operands.hpp"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace slc::cps {

Operands::Operands(const Types& types) : types_(&types) {
  intern({Cond::False, {}, {}});
  intern({Cond::True, {}, {}});
}

ExprId Operands::expr(llvm::ArrayRef<Step> steps) {
  Expr folded;
  const auto isNumber = [&](std::size_t fromEnd) {
    return folded[folded.size() - fromEnd].kind == Step::Number;
  };
  for (const Step step : steps) {
    if (step.kind == Step::Apply && isNumber(1) && isNumber(2)) {
      const std::int32_t right = folded.pop_back_val().value;
      folded.back().value = static_cast<std::int32_t>(apply(step.op(), folded.back().value, right));
    } else {
      folded.push_back(step);
    }
  }
  ExprId& id = exprIds_[folded];
  if (!id) id = exprs_.add(std::move(folded));
  return id;
}

CondId Operands::intern(const Cond& cond) {
  CondId& id = condIds_[cond];
  if (!id) id = conds_.add(cond);
  return id;
}

CondId Operands::test(ValueId value) {
  if (const std::optional<Scalar> known = constant(value)) return *known != 0 ? always : never;
  return intern({Cond::Test, {}, {}, value});
}

CondId Operands::negation(CondId operand) {
  if (operand == never || operand == always) return operand == never ? always : never;
  return conds_[operand].kind == Cond::Not ? conds_[operand].operands[0] : intern({Cond::Not, {}, {operand}});
}

CondId Operands::combination(Cond::Kind kind, llvm::ArrayRef<CondId> operands) {
  const CondId neutral = kind == Cond::And ? always : never;
  Cond result{kind, {}, {}};
  bool inverted = false;
  llvm::SmallDenseSet<std::uint32_t> seen;
  for (const CondId operand : operands) {
    if (operand == neutral) continue;
    if (operand == negation(neutral)) {
      if (kind != Cond::Xor) return operand;
      inverted = !inverted;
    } else if (kind == Cond::Xor || seen.insert(operand.index).second) {
      result.operands.push_back(operand);
    }
  }
  CondId id = neutral;
  if (result.operands.size() == 1) id = result.operands[0];
  if (result.operands.size() > 1) id = intern(result);
  return inverted ? negation(id) : id;
}

CondId Operands::substitute(CondId cond, llvm::function_ref<CondId(SignalRef)> replacement) {
  Cond copy = conds_[cond];
  if (copy.kind == Cond::Signal) return replacement(copy.signal);
  if (copy.operands.empty()) return cond;
  for (CondId& operand : copy.operands) operand = substitute(operand, replacement);
  return copy.kind == Cond::Not ? negation(copy.operands[0]) : combination(copy.kind, copy.operands);
}

CondId Operands::substituteTests(CondId cond, llvm::function_ref<ValueId(ValueId)> replacement) {
  Cond copy = conds_[cond];
  if (copy.kind == Cond::Test) return test(replacement(copy.value));
  if (copy.operands.empty()) return cond;
  for (CondId& operand : copy.operands) operand = substituteTests(operand, replacement);
  return copy.kind == Cond::Not ? negation(copy.operands[0]) : combination(copy.kind, copy.operands);
}

bool Operands::hasTest(CondId id) const {
  return conds_[id].kind == Cond::Test ||
         llvm::any_of(conds_[id].operands, [&](CondId operand) { return hasTest(operand); });
}

std::optional<std::int32_t> Operands::constant(ExprId id) const {
  const Step last = exprs_[id].back();
  return last.kind == Step::Number ? std::optional(last.value) : std::nullopt;
}

Bounds Operands::bounds(ExprId id, llvm::function_ref<Bounds(VariableId)> boundsOf) const {
  constexpr Bounds anything{INT32_MIN, INT32_MAX};
  llvm::SmallVector<Bounds, 8> stack;
  for (const Step step : exprs_[id]) {
    if (step.kind == Step::Number) stack.emplace_back(step.value, step.value);
    if (step.kind == Step::Variable) stack.push_back(boundsOf ? boundsOf(step.variable()) : anything);
    if (step.kind != Step::Apply) continue;
    const Bounds right = stack.pop_back_val();
    const bool mayBeZero = right.first <= 0 && right.second >= 0;
    const Bounds result =
        isDivision(step.op()) && mayBeZero ? anything : apply(step.op(), stack.back(), right);
    stack.back() = fitsInteger(result.first) && fitsInteger(result.second) ? result : anything;
  }
  return stack.back();
}

std::int32_t Operands::evaluate(ExprId id, llvm::function_ref<std::int32_t(VariableId)> valueOf) const {
  llvm::SmallVector<std::int32_t, 8> stack;
  for (const Step step : exprs_[id]) {
    if (step.kind == Step::Apply) {
      const std::int32_t right = stack.pop_back_val();
      stack.back() = static_cast<std::int32_t>(apply(step.op(), stack.back(), right));
    } else {
      stack.push_back(step.kind == Step::Number ? step.value : valueOf(step.variable()));
    }
  }
  return stack.back();
}

bool Operands::holds(CondId id, llvm::function_ref<bool(const SignalRef&)> isPresent) const {
  const Cond& cond = conds_[id];
  const auto operandHolds = [&](CondId operand) { return holds(operand, isPresent); };
  switch (cond.kind) {
  case Cond::Signal: return isPresent(cond.signal);
  case Cond::Not: return !operandHolds(cond.operands[0]);
  case Cond::And: return llvm::all_of(cond.operands, operandHolds);
  case Cond::Or: return llvm::any_of(cond.operands, operandHolds);
  case Cond::Xor: return llvm::count_if(cond.operands, operandHolds) % 2 == 1;
  default: return cond.kind == Cond::True;
  }
}

bool Operands::holdsInSilence(CondId id) const {
  return holds(id, [](const SignalRef&) { return false; });
}

bool Operands::isMonotonic(CondId id) const {
  const Cond& cond = conds_[id];
  return cond.kind != Cond::Not && cond.kind != Cond::Xor &&
         llvm::all_of(cond.operands, [&](CondId operand) { return isMonotonic(operand); });
}

void Operands::forEachSignal(CondId id, SignalVisit visit) const {
  if (conds_[id].kind == Cond::Signal) visit(conds_[id].signal);
  for (const CondId operand : conds_[id].operands) forEachSignal(operand, visit);
}

void Operands::forEachVariable(ExprId id, VariableVisit visit) const {
  for (const Step step : exprs_[id])
    if (step.kind == Step::Variable) visit(step.variable());
}

void Operands::forEachVariable(const SignalRef& ref, VariableVisit visit) const {
  if (ref.variable) visit(ref.variable);
  if (ref.index) forEachVariable(ref.index, visit);
}

void Operands::forEachVariable(CondId id, VariableVisit visit) const {
  const Cond& cond = conds_[id];
  if (cond.kind == Cond::Signal) forEachVariable(cond.signal, visit);
  if (cond.kind == Cond::Test) forEachVariable(cond.value, visit);
  for (const CondId operand : cond.operands) forEachVariable(operand, visit);
}

void Operands::forEachVariable(ValueId id, VariableVisit visit) const {
  forEachPart(id, [&](const Value& part) {
    if (part.variable) visit(part.variable);
    if (part.number) forEachVariable(part.number, visit);
    forEachVariable(part.signal, visit);
  });
}

void Operands::forEachPart(ValueId id, ValueVisit visit) const {
  visit(values_[id]);
  for (const ValueId operand : values_[id].operands) forEachPart(operand, visit);
}

void Operands::forEachPart(CondId id, ValueVisit visit) const {
  if (conds_[id].kind == Cond::Test) forEachPart(conds_[id].value, visit);
  for (const CondId operand : conds_[id].operands) forEachPart(operand, visit);
}

VariableId Operands::rootOf(ValueId place) const {
  while (values_[place].kind != Value::Variable) place = values_[place].operands[0];
  return values_[place].variable;
}

bool Operands::mayFault(ValueId id) const {
  const Value& value = values_[id];
  return value.isCheck() || (value.kind == Value::Call && faultyFunctions[value.function.index]) ||
         llvm::any_of(value.operands, [&](ValueId operand) { return mayFault(operand); });
}

} // namespace slc::cps
