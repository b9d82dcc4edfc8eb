#include "frontend/semantics/operators.hpp"

namespace slc {
namespace {

using ast::Value;
using syntax::Sign;
using Step = ast::Expr::Step;

Operator onNumbers(Operation op) {
  static_assert(static_cast<int>(Operation::Max) - static_cast<int>(Operation::Add) ==
                static_cast<int>(Operator::Max));
  return static_cast<Operator>(static_cast<int>(op) - static_cast<int>(Operation::Add));
}

Operand numberOf(std::int64_t value, Location where) {
  return Operand::number(constantNumber(static_cast<std::int32_t>(value), where));
}

Operand applied(Operator op, Operand left, const Operand& right, Location sign, Location whole) {
  llvm::append_range(left.value.number.steps, right.value.number.steps);
  left.value.number.steps.push_back({Step::Apply, op, 0, {}, sign});
  left.value.where = whole;
  return left;
}

bool needsIntegers(Operation op) { return op >= Operation::Remainder && op <= Operation::BitOr; }

} // namespace

Operation binaryOperation(Sign::Kind sign) {
  switch (sign) {
  case Sign::Equal: return Operation::Equal;
  case Sign::NotEqual: return Operation::NotEqual;
  case Sign::Less: return Operation::Less;
  case Sign::LessOrEqual: return Operation::LessOrEqual;
  case Sign::Greater: return Operation::Greater;
  case Sign::GreaterOrEqual: return Operation::GreaterOrEqual;
  case Sign::BitOr: return Operation::BitOr;
  case Sign::BitXor: return Operation::BitXor;
  case Sign::BitAnd: return Operation::BitAnd;
  case Sign::ShiftLeft: return Operation::ShiftLeft;
  case Sign::ShiftRight: return Operation::ShiftRight;
  case Sign::Plus: return Operation::Add;
  case Sign::Minus: return Operation::Subtract;
  case Sign::Times: return Operation::Multiply;
  case Sign::Divide: return Operation::Divide;
  case Sign::Remainder: return Operation::Remainder;
  default: llvm_unreachable("logical and prefix signs have checks of their own");
  }
}

Operand Operators::operation(Operation op, TypeId type, Location where, std::vector<Operand> operands) {
  Operand result = node(Value::Operate, type, where, std::move(operands));
  result.value.op = op;
  return result;
}

Operand Operators::unary(Operation op, Operand operand, Location whole) {
  if (!operand) return Operand::invalid(whole);
  if (op == Operation::Not)
    return operation(op, Types::boolean, whole, listOf(widen(std::move(operand), Types::boolean)));
  if (operand.kind == Operand::Number) {
    if (op == Operation::Abs)
      return applied(Operator::Abs, std::move(operand), numberOf(0, whole), whole, whole);
    return applied(Operator::Subtract, numberOf(op == Operation::Negate ? 0 : -1, whole), operand, whole,
                   whole);
  }
  if (!isInteger(operand) && (!isFloat(operand) || op == Operation::Complement))
    return refuse(whole, quote(symbol(op)) + " does not apply to " + describe(operand),
                  operand.type() == Types::boolean ? "the opposite of a bool is 'not'" : llvm::Twine());
  if (operand.kind == Operand::FloatLiteral) return onLiterals(op, listOf(std::move(operand)), whole);
  const TypeId type = arithmeticType(operand, operand);
  return operation(op, type, whole, listOf(widen(std::move(operand), type)));
}

Operand Operators::binary(Operation op, Operand left, Operand right, Location sign, Location whole) {
  if (!left || !right) return Operand::invalid(whole);
  if (left.kind == Operand::Number && right.kind == Operand::Number && !isComparison(op))
    return applied(onNumbers(op), std::move(left), right, sign, whole);

  const bool isEquality = op == Operation::Equal || op == Operation::NotEqual;
  if (isEquality && left.kind == Operand::Typed && left.type() == right.type() && !isInteger(left)) {
    const TypeId type = left.type();
    return inType(op, type, std::move(left), std::move(right), whole);
  }
  const bool onIntegers = isInteger(left) && isInteger(right);
  if (needsIntegers(op) && !onIntegers) return refuseOperands(op, left, right, sign);
  if (op == Operation::ShiftLeft || op == Operation::ShiftRight)
    return shift(op, std::move(left), std::move(right), whole);
  if (isComparison(op) && onIntegers && (left.kind == Operand::Number) != (right.kind == Operand::Number))
    return compareWithNumber(op, std::move(left), std::move(right), whole);

  const TypeId type = arithmeticType(left, right);
  if (!type) return refuseOperands(op, left, right, sign);
  if (!onIntegers && left.kind != Operand::Typed && right.kind != Operand::Typed && !isComparison(op))
    return onLiterals(op, listOf(std::move(left), std::move(right)), whole);
  if (onIntegers && (op == Operation::Min || op == Operation::Max)) {
    const TypeId common = commonType(left, right);
    return extreme(op, common, std::move(left), std::move(right), whole);
  }
  return inType(op, type, std::move(left), std::move(right), whole);
}

Operand Operators::inType(Operation op, TypeId type, Operand left, Operand right, Location whole) {
  const bool divides = (op == Operation::Divide || op == Operation::Remainder) && types_[type].isInteger();
  left = widen(std::move(left), type);
  right = divides ? divisor(std::move(right), type) : widen(std::move(right), type);
  return operation(op, isComparison(op) ? Types::boolean : type, whole,
                   listOf(std::move(left), std::move(right)));
}

/// Works it out in both float types, since it has not yet met either.
Operand Operators::onLiterals(Operation op, std::vector<Operand> operands, Location whole) {
  bool exceedsF32 = false;
  std::vector<Operand> precise;
  for (Operand& operand : operands) {
    exceedsF32 |= std::exchange(operand.exceedsF32, false);
    if (operand.wider.empty())
      precise.push_back(widen(operand, Types::f64));
    else
      precise.push_back({Operand::Typed, false, operand.depth, std::move(operand.wider[0])});
    operand.wider.clear();
    operand = widen(std::move(operand), Types::f32);
  }
  Operand result = operation(op, Types::f32, whole, std::move(operands));
  if (!result) return result;
  result.kind = Operand::FloatLiteral;
  result.exceedsF32 = exceedsF32;
  result.wider.push_back(operation(op, Types::f64, whole, std::move(precise)).value);
  return result;
}

bool Operators::isStatic(const Operand& index) const {
  return index.kind == Operand::Number && (guards == 0 || isConstant(index.value.number));
}

Operand Operators::divisor(Operand operand, TypeId type) {
  const bool leftToGates = gated && isStatic(operand);
  operand = widen(std::move(operand), type);
  if (leftToGates || (operand.isConstant() && operand.value.constant[0] != 0)) return operand;
  const Location where = operand.where();
  return node(Value::NonZero, type, where, listOf(std::move(operand)));
}

Operand Operators::shift(Operation op, Operand left, Operand right, Location whole) {
  const TypeId type = arithmeticType(left, left);
  left = widen(std::move(left), type);
  const TypeId countType = arithmeticType(right, right);
  return operation(op, type, whole, listOf(std::move(left), widen(std::move(right), countType)));
}

/// A number of unknown size is assumed to fit the other operand's type. So that nothing is lost where it does
/// not, it is clamped on the side that cannot win, and a wider context gets the result in a type that holds
/// both.
Operand Operators::extreme(Operation op, TypeId type, Operand left, Operand right, Location whole) {
  Operand& number = left.kind == Operand::Number ? left : right;
  const bool assumed =
      number.kind == Operand::Number && !scope_.boundsOf(number.value.number) && !widens(Types::i32, type);
  const TypeId wideType = widens(type, Types::i32) ? Types::i32 : Types::i64;
  // The copy of an operand that has a wider form would double with each level.
  const auto wideForm = [&](Operand& operand) {
    if (operand.wider.empty()) return operand;
    Operand wide{Operand::Typed, false, operand.depth, std::move(operand.wider[0])};
    operand.wider.clear();
    return wide;
  };
  Operand wide;
  const bool hasWideForm =
      (assumed || !left.wider.empty() || !right.wider.empty()) && widens(type, wideType) && type != wideType;
  if (hasWideForm) {
    Operand wideLeft = wideForm(left);
    wide = inType(op, wideType, std::move(wideLeft), wideForm(right), whole);
  }
  if (assumed) {
    const Location where = number.where();
    const Bounds range = numbersOf(types_[type]);
    number = applied(onNumbers(op), std::move(number),
                     numberOf(op == Operation::Min ? range.second : range.first, where), where, where);
  }
  Operand result = inType(op, type, std::move(left), std::move(right), whole);
  if (result && wide) result.wider.push_back(std::move(wide.value));
  return result;
}

/// Exact, whatever the sign of the number turns out to be.
Operand Operators::compareWithNumber(Operation op, Operand left, Operand right, Location whole) {
  const bool numberFirst = left.kind == Operand::Number;
  Operand& number = numberFirst ? left : right;
  const Operand& other = numberFirst ? right : left;
  const std::optional<Bounds> bounds = scope_.boundsOf(number.value.number);
  TypeId type = arithmeticType(other, other);
  const bool mayBeNegative = !bounds || bounds->first < 0;
  if (mayBeNegative && type == Types::u32) type = Types::i64;
  if (!other.wider.empty()) type = other.wider[0].type;
  if (!mayBeNegative || type != Types::u64) return inType(op, type, std::move(left), std::move(right), whole);

  // No type holds both, so the sign is tested apart. That comes last, since the other operand may fault.
  const Location where = number.where();
  const bool ifNegative =
      operate(op, types_[Types::i32], numberFirst ? ~Scalar{0} : 0, numberFirst ? 0 : ~Scalar{0}) != 0;
  Operand sign = inType(ifNegative ? Operation::Less : Operation::GreaterOrEqual, Types::i32, number,
                        numberOf(0, where), where);
  number = applied(Operator::Max, std::move(number), numberOf(0, where), where, where);
  return node(ifNegative ? Value::Or : Value::And, Types::boolean, whole,
              listOf(inType(op, type, std::move(left), std::move(right), whole), std::move(sign)));
}

Operand Operators::refuseOperands(Operation op, const Operand& left, const Operand& right, Location sign) {
  Diagnostic& error =
      top_.report(Code::Type, sign,
                  quote(symbol(op)) + " does not apply to " + describe(left) + " and " + describe(right));
  const auto isNumeric = [&](const Operand& operand) { return isInteger(operand) || isFloat(operand); };
  if (left.type() == Types::boolean && right.type() == Types::boolean && needsIntegers(op)) {
    error.advise("on bool values write 'and', 'or' or 'xor'");
  } else if (isNumeric(left) && isNumeric(right) && needsIntegers(op) && (isFloat(left) || isFloat(right))) {
    error.advise("it takes only integers");
  } else if (isNumeric(left) && isNumeric(right)) {
    const bool keepLeft = isFloat(left) || (!isFloat(right) && left.type() == Types::u64);
    error.advise("neither widens to the other; convert one, as in '" +
                 types_.nameOf((keepLeft ? left : right).type()) + "(" +
                 excerpt((keepLeft ? right : left).where()) + ")'");
  } else if (const Operand& odd = isNumeric(left) ? right : left; types_[odd.type()].isScalar()) {
    error.advise("to count with it, write 'i32(" + excerpt(odd.where()) + ")'");
  }
  return Operand::invalid(sign);
}

Operand Operators::logical(Sign::Kind sign, std::vector<Operand> operands) {
  const Location whole = operands.front().where().through(operands.back().where());
  for (Operand& operand : operands) operand = widen(std::move(operand), Types::boolean);
  if (operands.size() == 1) return std::move(operands[0]);
  if (sign != Sign::Xor)
    return node(sign == Sign::And ? Value::And : Value::Or, Types::boolean, whole, std::move(operands));
  Operand result = std::move(operands[0]);
  for (Operand& next : llvm::drop_begin(operands))
    result = operation(Operation::BitXor, Types::boolean, whole, listOf(std::move(result), std::move(next)));
  return result;
}

Operand Operators::checkedIndex(Operand index, ast::Expr size) {
  const Location where = index.where();
  if (index && !isInteger(index))
    return refuse(where, "an index is an integer, but this has type " + describe(index));
  for (const Step& step : size.steps)
    if (step.kind == Step::Local) scope_.use(step.local);
  Operand result = node(Value::InRange, Types::i32, where, listOf(settle(widest(std::move(index)))));
  result.value.number = std::move(size);
  return result;
}

Operand Operators::element(Operand array, Operand index, Location whole) {
  if (!array || !index) return Operand::invalid(whole);
  if (array.kind != Operand::Typed || types_[array.type()].kind != Type::Array)
    return refuse(array.where(), "only an array takes an index, and this is " + describe(array));
  const TypeId type = types_[array.type()].element;
  const std::uint32_t length = types_[array.type()].length;
  if (gated && isStatic(index))
    index = settle(std::move(index));
  else if (index.isConstant() && isInteger(index) && index.value.constant[0] < length)
    index.value.type = Types::i32;
  else
    index = checkedIndex(std::move(index), constantNumber(static_cast<std::int32_t>(length), whole));
  return node(Value::Element, type, whole, listOf(std::move(array), std::move(index)));
}

} // namespace slc
