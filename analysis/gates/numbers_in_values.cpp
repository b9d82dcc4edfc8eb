#include "analysis/gates/numbers_in_values.hpp"

#include "frontend/semantics/range_errors.hpp"

#include <llvm/Support/MathExtras.h>

namespace slc {
namespace {

using ast::Value;

void checkFit(const Value& number, const Types& types, Intervals& numbers) {
  const Type& type = types[number.type];
  Bounds bounds{INT32_MIN, INT32_MAX};
  if (type.kind == Type::Unsigned) bounds = {0, llvm::maxUIntN(std::min(type.bits, 32U))};
  if (type.kind == Type::Signed) bounds = {llvm::minIntN(type.bits), llvm::maxIntN(type.bits)};
  const auto misfit = [&](std::int64_t value) {
    const std::string name = types.nameOf(number.type);
    return "the number " + std::to_string(value) + " does not fit " + quote(name) + "; write " +
           quote(name + "(...)") + " to wrap it";
  };
  numbers.valueWithin(number.number, bounds.first, bounds.second, misfit, Code::Type);
}

Scalar scalarOf(const Value& constant) { return constant.constant.empty() ? 0 : constant.constant.front(); }

void checkIndex(const Value& index, TypeId array, const Types& types, Intervals& numbers) {
  const std::int64_t last = std::int64_t{types[array].length} - 1;
  const auto outside = [&](const std::string& value) {
    return "the index " + value + " is outside this " + quote(types.nameOf(array)) +
           ", which goes from 0 to " + std::to_string(last);
  };
  if (index.kind == Value::Number)
    numbers.valueWithin(index.number, 0, last,
                        [&](std::int64_t value) { return outside(std::to_string(value)); });
  if (index.kind == Value::Constant && scalarOf(index) >= types[array].length)
    numbers.report(index.where, outside(spell(types, index.type, scalarOf(index))));
}

void checkDivisor(const Value& divisor, Intervals& numbers) {
  if (divisor.kind == Value::Number) numbers.checkDivisor(divisor.number);
  if (divisor.kind == Value::Constant && scalarOf(divisor) == 0)
    numbers.report(divisor.where, arithmeticFault(Operator::Divide, 0, 0));
}

} // namespace

void checkNumbers(const Value& part, const Types& types, Intervals& numbers) {
  if (!part.type || llvm::any_of(part.operands, [](const Value& operand) { return !operand.type; })) return;
  if (part.kind == Value::Number) checkFit(part, types, numbers);
  if (part.kind == Value::Element) checkIndex(part.operands[1], part.operands[0].type, types, numbers);
  const bool divides = part.op == Operation::Divide || part.op == Operation::Remainder;
  if (part.kind == Value::Operate && divides && types[part.type].isInteger())
    checkDivisor(part.operands[1], numbers);
}

} // namespace slc
