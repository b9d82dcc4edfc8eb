#include "frontend/semantics/conversions.hpp"

#include "frontend/limits.hpp"

#include <llvm/Support/MathExtras.h>
#include <llvm/Support/Regex.h>

namespace slc {

using ast::Value;

Bounds numbersOf(const Type& type) {
  const std::uint32_t bits = std::min(type.kind == Type::Signed ? type.bits - 1 : type.bits, 31U);
  return {type.kind == Type::Signed ? -(std::int64_t{1} << bits) : 0, (std::int64_t{1} << bits) - 1};
}

bool Conversions::widens(TypeId from, TypeId to) const {
  if (from == to) return true;
  const Type& source = types_[from];
  const Type& target = types_[to];
  if (source.bits >= target.bits) return false;
  if (target.kind == Type::Float) return source.isInteger() || source.kind == Type::Float;
  return source.isInteger() && target.isInteger() &&
         (source.kind == Type::Unsigned || target.kind == Type::Signed);
}

bool Conversions::fits(const Operand& operand, TypeId type) const {
  const Type& target = types_[type];
  if (operand.kind == Operand::Typed) return widens(operand.type(), type);
  if (target.kind == Type::Float) return true;
  if (!target.isInteger() || operand.kind == Operand::FloatLiteral) return false;
  if (operand.kind == Operand::Number) {
    const std::optional<Bounds> bounds = scope_.boundsOf(operand.value.number);
    return !bounds ||
           (bounds->first >= numbersOf(target).first && bounds->second <= numbersOf(target).second);
  }
  const bool negative =
      operand.type() == Types::i64 && static_cast<std::int64_t>(operand.value.constant[0]) < 0;
  return widens(operand.type(), type) || (type == Types::u64 && !negative);
}

bool Conversions::isInteger(const Operand& operand) const {
  return operand.kind == Operand::Number || types_[operand.type()].isInteger();
}

bool Conversions::isFloat(const Operand& operand) const {
  return operand.type() == Types::f32 || operand.type() == Types::f64;
}

TypeId Conversions::arithmeticType(const Operand& left, const Operand& right) const {
  const auto serves = [&](TypeId type) { return fits(left, type) && fits(right, type); };
  if (isFloat(left) || isFloat(right)) {
    const TypeId type = left.type() == Types::f64 || right.type() == Types::f64 ? Types::f64 : Types::f32;
    return serves(type) ? type : TypeId{};
  }
  for (const TypeId type : {Types::i32, Types::u32, Types::i64, Types::u64})
    if (serves(type)) return type;
  return {};
}

TypeId Conversions::commonType(const Operand& left, const Operand& right) const {
  if (left.kind == Operand::Typed && fits(right, left.type())) return left.type();
  if (right.kind == Operand::Typed && fits(left, right.type())) return right.type();
  return arithmeticType(left, right);
}

Operand Conversions::widen(Operand operand, TypeId type) {
  if (!operand || !type) return Operand::invalid(operand.where());
  if (operand.kind == Operand::Number) return widenNumber(std::move(operand), type);
  if (!fits(operand, type)) return mismatch(operand, type);
  if (operand.exceedsF32 && type == Types::f32)
    return refuse(operand.where(), "this is too large for an f32",
                  "write 'f64(" + excerpt(operand.where()) + ")'");
  if (!operand.wider.empty() && widens(operand.wider[0].type, type))
    operand.value = std::move(operand.wider[0]);
  return converted(std::move(operand), type);
}

Operand Conversions::widenNumber(Operand number, TypeId type) {
  const Type& target = types_[type];
  if (!target.isInteger() && target.kind != Type::Float) return mismatch(number, type);
  number.value.number.where = number.where();
  if (!isConstant(number.value.number)) {
    number.value.type = target.isInteger() ? type : Types::i32;
    return converted(std::move(number), type);
  }
  const std::optional<std::int32_t> value = scope_.evaluate(number.value.number);
  if (!value) return Operand::invalid(number.where());
  if (!fits(number, type)) return mismatch(number, type);
  return converted(Operand::constant(Types::i32, {static_cast<Scalar>(*value)}, number.where()), type);
}

Operand Conversions::converted(Operand operand, TypeId type) {
  operand.kind = Operand::Typed;
  operand.exceedsF32 = false;
  operand.wider.clear();
  const Location where = operand.where();
  if (operand.type() == type) return operand;
  if (!operand.isConstant()) return node(Value::Convert, type, where, listOf(std::move(operand)));
  return Operand::constant(
      type, {slc::convert(operand.value.constant[0], types_[operand.type()], types_[type])}, where);
}

Operand Conversions::settle(Operand operand) {
  const TypeId type = operand.kind == Operand::Number ? Types::i32 : operand.type();
  return widen(std::move(operand), type);
}

Operand Conversions::widest(Operand operand) {
  if (operand.wider.empty()) return operand;
  const TypeId type = operand.wider[0].type;
  return widen(std::move(operand), type);
}

Operand Conversions::convert(Operand operand, TypeId type, Location where) {
  if (!operand) return operand;
  if (type == Types::boolean && operand.type() != type)
    return refuse(where, "nothing converts to bool",
                  "compare, as in '" + excerpt(operand.where()) + " != 0'");
  if (operand.kind != Operand::Number && !types_[operand.type()].isScalar())
    return refuse(where, describe(operand) + " cannot be converted to " + types_.nameOf(type),
                  "convert its parts one by one");
  if (operand.kind == Operand::Typed || type == Types::f64) operand = widest(std::move(operand));
  operand = settle(std::move(operand));
  if (operand) operand = converted(std::move(operand), type);
  operand.value.where = where;
  return operand;
}

Operand Conversions::node(Value::Kind kind, TypeId type, Location where, std::vector<Operand> operands) {
  Operand result = Operand::leaf(kind, type, where);
  result.value.operands.reserve(operands.size());
  std::uint32_t depth = 0;
  for (Operand& operand : operands) {
    if (!operand) return Operand::invalid(where);
    depth = std::max(depth, operand.depth);
    result.value.operands.push_back(std::move(operand.value));
  }
  return deepen(std::move(result), depth + 1);
}

Operand Conversions::deepen(Operand operand, std::uint32_t depth) {
  operand.depth = std::max(operand.depth, depth);
  if (operand.depth + blocks <= limits::valueDepth) {
    deepest = std::max(deepest, operand.depth + blocks);
    return operand;
  }
  top_.report(Code::Limit, operand.where(),
              "operators, calls and blocks are nested more than " + llvm::Twine(limits::valueDepth) +
                  " deep here")
      .advise("name a part with 'let'");
  return Operand::invalid(operand.where());
}

std::string Conversions::describe(const Operand& operand) const {
  if (operand.kind == Operand::LargeInteger)
    return "the integer " + spell(types_, operand.type(), operand.value.constant);
  if (operand.kind != Operand::Number) return types_.nameOf(operand.type());
  const std::optional<Bounds> bounds = scope_.boundsOf(operand.value.number);
  if (!bounds) return "a number";
  if (bounds->first == bounds->second) return "the number " + std::to_string(bounds->first);
  return "a number from " + std::to_string(bounds->first) + " to " + std::to_string(bounds->second);
}

std::string Conversions::excerpt(Location where) const {
  const llvm::StringRef text = top_.sources.text(where);
  const bool isPlain =
      llvm::all_of(text.take_front(40), [](char each) { return each >= ' ' && each <= '~'; });
  return text.size() <= 40 && isPlain ? text.str() : "...";
}

Operand Conversions::refuse(Location where, const llvm::Twine& message, const llvm::Twine& advice) {
  Diagnostic& error = top_.report(Code::Type, where, message);
  if (!advice.isTriviallyEmpty()) error.advise(advice);
  return Operand::invalid(where);
}

Operand Conversions::mismatch(const Operand& operand, TypeId type) {
  const Type& target = types_[type];
  const std::string wanted = types_.nameOf(type);
  const std::string text = excerpt(operand.where());
  const bool isUntyped = operand.kind == Operand::Number || operand.kind == Operand::LargeInteger;
  const bool isDuration = isUntyped && llvm::Regex("^[0-9.]+([num]?s|min|h)$").match(text);
  std::string message =
      (isUntyped ? "this is " : "this has type ") + describe(operand) + ", but " + wanted + " is needed here";
  if (isUntyped && target.isInteger()) message = describe(operand) + " does not fit in " + wanted;

  Diagnostic& error = top_.report(Code::Type, operand.where(), message);
  const auto adviseConversion = [&](llvm::StringRef effect) {
    error.advise("write '" + wanted + "(" + text + ")'" + effect)
        .offer(error.where, wanted + "(" + top_.sources.text(error.where) + ")");
  };
  if (operand.value.kind == Value::Local && scope_.facts(operand.value.local).isResult)
    error.advise("name the result with 'let', and convert that");
  else if (target.isInteger() && isInteger(operand))
    adviseConversion(", which wraps");
  else if (target.isInteger() && isFloat(operand))
    adviseConversion(", which truncates and saturates");
  else if ((target.isInteger() || target.kind == Type::Float) && types_[operand.type()].isScalar())
    adviseConversion("");
  else if (target.kind == Type::Bool && isDuration)
    error.advise("to wait so long, write 'pause " + text + ";'");
  else if (target.kind == Type::Bool && (isInteger(operand) || isFloat(operand)))
    error.advise("compare, as in '" + text + " != 0'");
  else if (target.kind == Type::Enum)
    error.advise("name a member, as in '" + target.name + "." + target.members[0] + "'");
  return Operand::invalid(operand.where());
}

} // namespace slc
