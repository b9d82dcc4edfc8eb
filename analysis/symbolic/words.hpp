// Values as rows of wires, and the gates that do arithmetic on them.
#pragma once

#include "analysis/finite/circuit.hpp"
#include "frontend/values/operations.hpp"

namespace slc::symbolic {

/// The lowest bit first. A struct or an array is its parts, one after another.
using Word = std::vector<Literal>;

inline constexpr Literal no{0};
inline constexpr Literal yes{1};

/// A `bool` has one bit, and an enum as few as tell its members apart.
std::uint32_t widthOf(const Types& types, TypeId type);
Word constantWord(std::uint64_t value, std::size_t width);
/// An empty datum is zero throughout.
Word constantWord(const Types& types, TypeId type, llvm::ArrayRef<Scalar> datum);
/// Of a word of up to 64 bits; none unless all are constant.
std::optional<std::uint64_t> valueOf(llvm::ArrayRef<Literal> word);
/// The scalar that has these bits.
Scalar scalarOf(const Type& type, std::uint64_t bits);
Word resized(Word word, std::size_t width, bool isSigned);

/// Operands have one width, unless it says otherwise.
class WordBuilder : public CircuitBuilder {
public:
  using Bits = llvm::ArrayRef<Literal>;

  /// Inputs that no other has the numbers of.
  Word newInputs(std::size_t width);

  Literal choose(Literal test, Literal ifSo, Literal otherwise);
  Word choose(Literal test, Bits ifSo, Bits otherwise);
  /// The word if the test holds, and otherwise zero.
  Word masked(Literal test, Bits word);
  Word bitwise(Operation op, Bits left, Bits right);
  Literal anyBit(Bits word);
  Literal equal(Bits left, Bits right);
  Literal equal(Bits left, std::uint64_t right) { return equal(left, constantWord(right, left.size())); }
  Literal less(Bits left, Bits right, bool isSigned);

  Word add(Bits left, Bits right, Literal carry = no);
  Word subtract(Bits left, Bits right);
  /// As `slc::operate` does on integers, enums and `bool`s. A count may have any width, and a divisor of zero
  /// gives some result.
  Word operate(Operation op, bool isSigned, Bits left, Bits right = {});

  Literal isNan(Bits real);
  /// Gives every NaN the same bits.
  Word canonical(Bits real);
  /// The same on floats, for the operations that do not round. None for the others.
  std::optional<Word> operateOnFloats(Operation op, Bits left, Bits right);

private:
  Word negatedIf(Literal test, Bits word);
  Word multiply(Bits left, Bits right);
  Word shiftBy(Bits word, Bits count, bool up, Literal fill);
  /// The quotient and the remainder.
  std::pair<Word, Word> divide(Bits left, Bits right, bool isSigned);
  std::pair<Word, Word> divideUnsigned(Bits left, Bits right);
  /// For an order that the two tests give.
  Word compare(Operation op, Bits left, Bits right, llvm::function_ref<Literal(Bits, Bits)> isLess,
               llvm::function_ref<Literal()> isEqual);
};

} // namespace slc::symbolic
