#include "frontend/semantics/literals.hpp"

#include "frontend/semantics/scope.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

#include <cmath>

namespace slc {
namespace {

std::optional<std::uint64_t> nanoseconds(const Name& literal, TopLevel& top) {
  const llvm::StringRef unit = literal.text.drop_until(llvm::isAlpha);
  auto [whole, fraction] = literal.text.drop_back(unit.size()).split('.');
  whole = whole.ltrim('0');
  fraction = fraction.rtrim('0');
  const std::uint64_t scale = llvm::StringSwitch<std::uint64_t>(unit)
                                  .Case("ns", 1)
                                  .Case("us", 1'000)
                                  .Case("ms", 1'000'000)
                                  .Case("s", 1'000'000'000)
                                  .Case("min", 60'000'000'000)
                                  .Default(3'600'000'000'000);
  // More digits than these are too long, or too fine, in every unit; and these fit the width.
  constexpr std::size_t digits = 20;
  constexpr unsigned width = 256;
  const llvm::StringRef kept = fraction.take_front(digits);
  const llvm::APInt scaled =
      llvm::APInt(width, ("0" + whole.take_front(digits + 1) + kept).str(), 10) * scale;
  const llvm::APInt divisor(width, "1" + std::string(kept.size(), '0'), 10);
  if (fraction.size() > digits || !scaled.urem(divisor).isZero())
    top.report(Code::Range, literal.where, quote(literal.text) + " is no whole number of nanoseconds");
  else if (scaled.udiv(divisor).getActiveBits() > 63)
    top.report(Code::Range, literal.where, quote(literal.text) + " is too long: the limit is 292 years");
  else
    return scaled.udiv(divisor).getZExtValue();
  return std::nullopt;
}

} // namespace

Operand integerLiteral(llvm::StringRef digits, bool negated, Location where, TopLevel& top) {
  unsigned radix = 10;
  if (digits.consume_front("0x"))
    radix = 16;
  else if (digits.consume_front("0b"))
    radix = 2;
  std::uint64_t magnitude = 0;
  if (digits.getAsInteger(radix, magnitude) || (negated && magnitude > std::uint64_t{1} << 63)) {
    top.report(Code::Range, where, "this number does not fit in 64 bits");
    return Operand::invalid(where);
  }
  const Scalar bits = negated ? 0 - magnitude : magnitude;
  if (magnitude <= std::uint64_t{INT32_MAX} + negated)
    return Operand::number(constantNumber(static_cast<std::int32_t>(bits), where));

  TypeId type = Types::i64;
  if (!negated && magnitude <= UINT32_MAX) type = Types::u32;
  if (!negated && magnitude > INT64_MAX) type = Types::u64;
  Operand result = Operand::constant(type, {bits}, where);
  result.kind = Operand::LargeInteger;
  return result;
}

Operand floatLiteral(const Name& literal, TopLevel& top) {
  const std::string text = literal.text.str();
  const float single = std::strtof(text.c_str(), nullptr);
  const double precise = std::strtod(text.c_str(), nullptr);
  if (std::isinf(precise)) {
    top.report(Code::Range, literal.where, quote(literal.text) + " is too large for any float type");
    return Operand::invalid(literal.where);
  }
  Operand result = Operand::constant(Types::f32, {llvm::FloatToBits(single)}, literal.where);
  result.kind = Operand::FloatLiteral;
  result.exceedsF32 = std::isinf(single);
  result.wider.push_back(Operand::constant(Types::f64, {llvm::DoubleToBits(precise)}, literal.where).value);
  return result;
}

Operand durationLiteral(const Name& literal, TopLevel& top) {
  const std::optional<std::uint64_t> length = nanoseconds(literal, top);
  const std::uint64_t period = top.program.periodInNanoseconds;
  const bool mayHavePeriod = !top.tree.periods.empty() || top.tree.unparsedNames.contains("period");
  if (length && !mayHavePeriod)
    top.report(Code::Range, literal.where,
               "the program has no 'period', so " + quote(literal.text) + " is no number of instants")
        .advise("state the length of an instant at the top of the main file, as in 'period 10ms;'");
  if (!length || period == 0) return Operand::invalid(literal.where);

  const std::uint64_t instants = *length / period;
  if (*length % period == 0 && instants <= INT32_MAX)
    return Operand::number(constantNumber(static_cast<std::int32_t>(instants), literal.where));
  const std::string why =
      *length % period == 0
          ? " is " + std::to_string(instants) + " instants, which does not fit in 32 bits"
          : " is between " + std::to_string(instants) + " and " + std::to_string(instants + 1) + " instants";
  const Name& stated = top.tree.periods[0].word;
  top.report(Code::Range, literal.where, quote(literal.text) + why)
      .note(stated.where, "an instant takes " + quote(stated.text));
  return Operand::invalid(literal.where);
}

std::uint64_t periodInNanoseconds(const Name& literal, TopLevel& top) {
  const std::optional<std::uint64_t> length = nanoseconds(literal, top);
  if (length == 0U) top.report(Code::Range, literal.where, "the period cannot be zero");
  return length.value_or(0);
}

} // namespace slc
