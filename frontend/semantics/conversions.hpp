// Which operand may stand for which type. An invalid operand, or no type, gives an invalid result in silence.
#pragma once

#include "frontend/semantics/operand.hpp"
#include "frontend/semantics/scope.hpp"

namespace slc {

class Conversions {
public:
  Conversions(TopLevel& top, Scope& scope) : top_(top), types_(top.program.types), scope_(scope) {}

  /// Whether `to` holds all values of `from`.
  bool widens(TypeId from, TypeId to) const;
  /// A number that depends on an unknown const parameter is assumed to fit.
  bool fits(const Operand& operand, TypeId type) const;
  bool isInteger(const Operand& operand) const;
  bool isFloat(const Operand& operand) const;
  /// The type in which an operator works on these; none if there is none.
  TypeId arithmeticType(const Operand& left, const Operand& right) const;
  /// The type of one of them that the other fits, or else their arithmetic type.
  TypeId commonType(const Operand& left, const Operand& right) const;

  Operand widen(Operand operand, TypeId type);
  /// Gives it the type that it has alone.
  Operand settle(Operand operand);
  /// Takes its wider form, if it has one.
  Operand widest(Operand operand);
  /// `u8(x)` and its like.
  Operand convert(Operand operand, TypeId type, Location where);
  /// A value made of others, all of which have their types.
  Operand node(ast::Value::Kind kind, TypeId type, Location where, std::vector<Operand> operands);
  /// Makes it at least so deep, and invalid if that is past the limit.
  Operand deepen(Operand operand, std::uint32_t depth);

  /// "u8", "the number 300".
  std::string describe(const Operand& operand) const;
  /// The text of an operand, for advice.
  std::string excerpt(Location where) const;
  Operand refuse(Location where, const llvm::Twine& message, const llvm::Twine& advice = {});

  /// The blocks around the expression in hand, and the greatest depth so far with those counted.
  std::uint32_t blocks = 0;
  std::uint32_t deepest = 0;

private:
  Operand widenNumber(Operand number, TypeId type);
  Operand converted(Operand operand, TypeId type);
  Operand mismatch(const Operand& operand, TypeId type);

  TopLevel& top_;
  Types& types_;
  Scope& scope_;
};

/// The least and the greatest number that an integer type holds.
Bounds numbersOf(const Type& type);

} // namespace slc
