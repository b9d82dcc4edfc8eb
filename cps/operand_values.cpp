// The members of `Operands` that make values, and fold them as they go.
#include "cps/operands.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::cps {
namespace {

Datum wordsOf(const Value& constant, const Types& types) {
  return constant.constant.empty() ? Datum(types[constant.type].scalars) : constant.constant;
}

/// The part of a constant that has this type and starts at that scalar.
Value partOf(const Value& whole, TypeId type, std::uint32_t first, const Types& types) {
  Value part{Value::Constant, type};
  if (!whole.constant.empty())
    part.constant.assign(&whole.constant[first], &whole.constant[first] + types[type].scalars);
  return part;
}

} // namespace

std::optional<Scalar> Operands::constant(ValueId id) const {
  const Value& value = values_[id];
  if (value.kind != Value::Constant || !(*types_)[value.type].isScalar()) return std::nullopt;
  return value.constant[0];
}

ValueId Operands::read(VariableId variable, TypeId type) {
  Value result{Value::Variable, type};
  result.variable = variable;
  return value(result);
}

ValueId Operands::operate(Operation op, ValueId left, ValueId right) {
  Value result{Value::Operate, isComparison(op) ? Types::boolean : values_[left].type, {left}, op};
  if (right) result.operands.push_back(right);
  return value(result);
}

ValueId Operands::value(Value value) {
  if (const ValueId simpler = fold(value)) return simpler;
  ValueId& id = valueIds_[value];
  if (!id) id = values_.add(std::move(value));
  return id;
}

/// No id if `value`, which it may have tidied, must stay.
ValueId Operands::fold(Value& value) {
  const Types& types = *types_;
  auto& operands = value.operands;
  const auto operand = [&](std::size_t i) -> const Value& { return values_[operands[i]]; };
  const auto isConstant = [&](ValueId id) { return values_[id].kind == Value::Constant; };
  const auto noneMayFault = [&](llvm::ArrayRef<ValueId> ids) {
    return llvm::none_of(ids, [&](ValueId id) { return mayFault(id); });
  };
  const bool allConstant = llvm::all_of(operands, isConstant);

  switch (value.kind) {
  case Value::Constant:
    if (types[value.type].isScalar())
      value.constant.resize(1);
    else if (llvm::all_of(value.constant, [](Scalar word) { return word == 0; }))
      value.constant.clear();
    return {};

  case Value::Number:
    if (const std::optional<std::int32_t> known = constant(value.number))
      return scalar(value.type,
                    slc::convert(static_cast<Scalar>(*known), types[Types::i32], types[value.type]));
    return {};

  case Value::Operate: {
    const TypeId type = operand(0).type;
    const bool divides = value.op == Operation::Divide || value.op == Operation::Remainder;
    // A bare zero is left only in code that never runs, but the back ends should not have to know.
    if (divides && types[type].isInteger() && constant(operands[1]) == Scalar{0})
      operands[1] = scalar(type, 1);
    if (value.op == Operation::Not && operand(0).kind == Value::Operate && operand(0).op == Operation::Not)
      return operand(0).operands[0];
    if (!allConstant) return {};
    if (types[type].isScalar())
      return scalar(value.type,
                    slc::operate(value.op, types[type], *constant(operands[0]), *constant(operands.back())));
    const bool equal = areEqual(types, type, wordsOf(operand(0), types), wordsOf(operand(1), types));
    return scalar(value.type, equal == (value.op == Operation::Equal));
  }

  case Value::And:
  case Value::Or: {
    const ValueId decisive = scalar(Types::boolean, value.kind == Value::Or);
    const ValueId neutral = scalar(Types::boolean, value.kind == Value::And);
    llvm::erase_value(operands, neutral);
    if (auto* found = llvm::find(operands, decisive); found != operands.end()) {
      operands.erase(found + 1, operands.end());
      if (noneMayFault(operands)) return decisive;
    }
    if (operands.empty()) return neutral;
    return operands.size() == 1 ? operands[0] : ValueId{};
  }

  case Value::Convert:
    if (operand(0).type == value.type) return operands[0];
    if (!allConstant) return {};
    return scalar(value.type,
                  slc::convert(*constant(operands[0]), types[operand(0).type], types[value.type]));

  case Value::Field:
    if (operand(0).kind == Value::Compose && noneMayFault(operands)) return operand(0).operands[value.field];
    if (!allConstant) return {};
    return this->value(
        partOf(operand(0), value.type, types[operand(0).type].fields[value.field].firstScalar, types));

  case Value::Element:
    if (constant(operands[1]).value_or(0) >= types[operand(0).type].length)
      operands[1] = zero(Types::i32); // Likewise.
    if (!allConstant) return {};
    return this->value(
        partOf(operand(0), value.type, *constant(operands[1]) * types[value.type].scalars, types));

  case Value::Compose: {
    if (!allConstant) return {};
    Value whole{Value::Constant, value.type};
    for (const ValueId part : operands) whole.constant.append(wordsOf(values_[part], types));
    return this->value(whole);
  }

  case Value::InRange:
    if (!allConstant ||
        *constant(operands[0]) >= static_cast<Scalar>(std::max(constant(value.number).value_or(0), 0)))
      return {};
    return convert(operands[0], value.type);

  case Value::NonZero:
  case Value::Asserted: return constant(operands[0]).value_or(0) != 0 ? operands[0] : ValueId{};

  default: return {};
  }
}

} // namespace slc::cps
