#include "analysis/symbolic/words.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::symbolic {
namespace {

using Bits = WordBuilder::Bits;

Word inverted(Bits word) {
  Word result;
  for (const Literal bit : word) result.push_back(~bit);
  return result;
}

std::size_t fractionBits(Bits real) { return real.size() == 32 ? 23 : 52; }

} // namespace

std::uint32_t widthOf(const Types& types, TypeId id) {
  const Type& type = types[id];
  std::uint32_t width = 0;
  switch (type.kind) {
  case Type::Bool: return 1;
  case Type::Enum: return std::max(llvm::Log2_64_Ceil(type.members.size()), 1U);
  case Type::Array: return type.length * widthOf(types, type.element);
  case Type::Struct:
    for (const Type::Field& field : type.fields) width += widthOf(types, field.type);
    return width;
  default: return type.bits;
  }
}

Word constantWord(std::uint64_t value, std::size_t width) {
  Word word(width, no);
  for (std::size_t bit = 0; bit < width && bit < 64; ++bit)
    word[bit] = Literal::constant((value >> bit & 1) != 0);
  return word;
}

Word constantWord(const Types& types, TypeId type, llvm::ArrayRef<Scalar> datum) {
  if (datum.empty()) return constantWord(0, widthOf(types, type));
  Word word;
  for (const auto& [part, scalar] : llvm::zip(types.scalarsOf(type), datum))
    llvm::append_range(word, constantWord(scalar, widthOf(types, part)));
  return word;
}

std::optional<std::uint64_t> valueOf(Bits word) {
  std::uint64_t value = 0;
  for (const Literal bit : llvm::reverse(word)) {
    if (!bit.isConstant()) return std::nullopt;
    value = value << 1 | bit.code;
  }
  return value;
}

Scalar scalarOf(const Type& type, std::uint64_t bits) {
  return type.kind == Type::Signed ? static_cast<Scalar>(llvm::SignExtend64(bits, type.bits)) : bits;
}

Word resized(Word word, std::size_t width, bool isSigned) {
  const Literal fill = isSigned ? word.back() : no;
  word.resize(width, fill);
  return word;
}

Word WordBuilder::newInputs(std::size_t width) {
  Word word(width);
  for (Literal& bit : word) bit = input(circuit.inputs++);
  return word;
}

Literal WordBuilder::choose(Literal test, Literal ifSo, Literal otherwise) {
  if (ifSo == otherwise) return ifSo;
  const Literal first = both(test, ifSo);
  return either(first, both(~test, otherwise));
}

Word WordBuilder::choose(Literal test, Bits ifSo, Bits otherwise) {
  Word word(ifSo.size());
  for (std::size_t bit = 0; bit < word.size(); ++bit) word[bit] = choose(test, ifSo[bit], otherwise[bit]);
  return word;
}

Word WordBuilder::masked(Literal test, Bits word) { return choose(test, word, Word(word.size(), no)); }

Word WordBuilder::bitwise(Operation op, Bits left, Bits right) {
  Word word;
  for (const auto& [a, b] : llvm::zip(left, right)) {
    if (op == Operation::BitAnd)
      word.push_back(both(a, b));
    else
      word.push_back(op == Operation::BitOr ? either(a, b) : differ(a, b));
  }
  return word;
}

Literal WordBuilder::anyBit(Bits word) {
  Literal any = no;
  for (const Literal bit : llvm::reverse(word)) any = either(any, bit);
  return any;
}

Literal WordBuilder::equal(Bits left, Bits right) { return ~anyBit(bitwise(Operation::BitXor, left, right)); }

Literal WordBuilder::less(Bits left, Bits right, bool isSigned) {
  Literal isLess = no;
  for (std::size_t bit = 0; bit < left.size(); ++bit) {
    const bool isSign = isSigned && bit + 1 == left.size();
    const Literal a = left[bit].invertedIf(isSign);
    const Literal b = right[bit].invertedIf(isSign);
    const Literal decides = both(~a, b);
    isLess = either(decides, both(isLess, either(~a, b)));
  }
  return isLess;
}

Word WordBuilder::add(Bits left, Bits right, Literal carry) {
  Word sum;
  for (const auto& [a, b] : llvm::zip(left, right)) {
    const Literal half = differ(a, b);
    sum.push_back(differ(half, carry));
    const Literal generated = both(a, b);
    carry = either(generated, both(half, carry));
  }
  return sum;
}

Word WordBuilder::subtract(Bits left, Bits right) { return add(left, inverted(right), yes); }

Word WordBuilder::negatedIf(Literal test, Bits word) {
  return add(bitwise(Operation::BitXor, word, Word(word.size(), test)), Word(word.size(), no), test);
}

Word WordBuilder::multiply(Bits left, Bits right) {
  if (llvm::count(left, no) > llvm::count(right, no)) std::swap(left, right);
  Word product(left.size(), no);
  for (std::size_t bit = 0; bit < right.size(); ++bit) {
    if (right[bit] == no) continue;
    const Word upper = add(Bits(product).drop_front(bit), masked(right[bit], left.drop_back(bit)));
    llvm::copy(upper, &product[bit]);
  }
  return product;
}

Word WordBuilder::shiftBy(Bits word, Bits count, bool up, Literal fill) {
  Word result = word;
  for (std::size_t bit = 0, distance = 1; distance < word.size(); ++bit, distance *= 2) {
    Word moved(word.size(), fill);
    llvm::copy(up ? Bits(result).drop_back(distance) : Bits(result).drop_front(distance),
               &moved[up ? distance : 0]);
    result = choose(count[bit], moved, result);
  }
  return result;
}

std::pair<Word, Word> WordBuilder::divideUnsigned(Bits left, Bits right) {
  // The remainder is never wider than the divisor, and has one more bit between the steps.
  std::size_t width = right.size();
  while (width > 1 && right[width - 1] == no) --width;
  const Word divisor = resized(right.take_front(width), width + 1, false);
  Word quotient(left.size());
  Word remainder(width, no);
  for (std::size_t bit = left.size(); bit-- > 0;) {
    remainder.insert(remainder.begin(), left[bit]);
    quotient[bit] = ~less(remainder, divisor, false);
    remainder = choose(quotient[bit], subtract(remainder, divisor), remainder);
    remainder.pop_back();
  }
  return {quotient, resized(remainder, left.size(), false)};
}

std::pair<Word, Word> WordBuilder::divide(Bits left, Bits right, bool isSigned) {
  const Literal leftIsNegative = isSigned ? left.back() : no;
  const Literal rightIsNegative = isSigned ? right.back() : no;
  if (const std::optional<std::uint64_t> known = valueOf(right);
      known && llvm::isPowerOf2_64(*known) && rightIsNegative == no) {
    const std::size_t low = llvm::Log2_64(*known);
    return {resized(left.drop_front(low), left.size(), isSigned),
            resized(left.take_front(low), left.size(), false)};
  }
  // With both signs turned the divisor is positive. Then -1 - x has the quotient -1 - q, and no sign.
  const Word divisor = negatedIf(rightIsNegative, right);
  const Word dividend = negatedIf(rightIsNegative, resized(left, left.size() + 1, isSigned));
  const Word flip(left.size(), rightIsNegative == no ? leftIsNegative : dividend.back());
  const auto [quotient, remainder] =
      divideUnsigned(bitwise(Operation::BitXor, Bits(dividend).drop_back(), flip), divisor);
  const Word rest = choose(flip[0], add(divisor, inverted(remainder)), remainder);
  return {bitwise(Operation::BitXor, quotient, flip), negatedIf(rightIsNegative, rest)};
}

Word WordBuilder::compare(Operation op, Bits left, Bits right, llvm::function_ref<Literal(Bits, Bits)> isLess,
                          llvm::function_ref<Literal()> isEqual) {
  switch (op) {
  case Operation::Min: return choose(isLess(right, left), right, left);
  case Operation::Max: return choose(isLess(left, right), right, left);
  case Operation::Equal: return {isEqual()};
  case Operation::NotEqual: return {~isEqual()};
  case Operation::Less: return {isLess(left, right)};
  case Operation::Greater: return {isLess(right, left)};
  default: break;
  }
  const Literal strictly = op == Operation::LessOrEqual ? isLess(left, right) : isLess(right, left);
  return {either(strictly, isEqual())};
}

Word WordBuilder::operate(Operation op, bool isSigned, Bits left, Bits right) {
  switch (op) {
  case Operation::Negate: return negatedIf(yes, left);
  case Operation::Complement:
  case Operation::Not: return inverted(left);
  case Operation::Abs: return negatedIf(isSigned ? left.back() : no, left);
  case Operation::Add: return add(left, right);
  case Operation::Subtract: return subtract(left, right);
  case Operation::Multiply: return multiply(left, right);
  case Operation::Divide: return divide(left, right, isSigned).first;
  case Operation::Remainder: return divide(left, right, isSigned).second;
  case Operation::ShiftLeft: return shiftBy(left, right, true, no);
  case Operation::ShiftRight: return shiftBy(left, right, false, isSigned ? left.back() : no);
  case Operation::BitAnd:
  case Operation::BitXor:
  case Operation::BitOr: return bitwise(op, left, right);
  case Operation::LessOrEqual: return {~less(right, left, isSigned)};
  case Operation::GreaterOrEqual: return {~less(left, right, isSigned)};
  default:
    return compare(
        op, left, right, [&](Bits a, Bits b) { return less(a, b, isSigned); },
        [&] { return equal(left, right); });
  }
}

// Floats

Literal WordBuilder::isNan(Bits real) {
  const Literal isSpecial = ~anyBit(inverted(real.drop_back().drop_front(fractionBits(real))));
  return both(isSpecial, anyBit(real.take_front(fractionBits(real))));
}

Word WordBuilder::canonical(Bits real) {
  Word nan(real.size(), no);
  std::fill(&nan[fractionBits(real) - 1], &nan.back(), yes);
  return choose(isNan(real), nan, real);
}

std::optional<Word> WordBuilder::operateOnFloats(Operation op, Bits left, Bits right) {
  if (isUnary(op)) {
    Word result = left;
    result.back() = op == Operation::Negate ? ~left.back() : no;
    return canonical(result);
  }
  if (op < Operation::Min) return std::nullopt;
  const Literal leftIsNan = isNan(left);
  const Literal areOrdered = both(~leftIsNan, ~isNan(right));
  const Literal areZero = ~anyBit(bitwise(Operation::BitOr, left.drop_back(), right.drop_back()));
  const auto asInteger = [&](Bits real) {
    Word flipped = bitwise(Operation::BitXor, real, Word(real.size(), real.back()));
    flipped.back() = real.back();
    return flipped;
  };
  const auto isLess = [&](Bits a, Bits b) {
    const Word first = asInteger(a);
    const Literal comesBefore = less(first, asInteger(b), true);
    return both(both(areOrdered, ~areZero), comesBefore);
  };
  return compare(op, left, right, isLess,
                 [&] { return both(areOrdered, either(areZero, equal(left, right))); });
}

} // namespace slc::symbolic
