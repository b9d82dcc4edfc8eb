// A checked expression whose type may still depend on what it meets.
#pragma once

#include "frontend/semantics/ast.hpp"

namespace slc {

struct Operand {
  enum Kind : std::uint8_t {
    Invalid,      ///< It was in error, and that was reported.
    Number,       ///< `value.number`.
    LargeInteger, ///< A literal that is too large for a number. `value` is what it is alone.
    FloatLiteral, ///< Or arithmetic on such and on numbers. `value` is an `f32` and `wider` an `f64`.
    Typed,
  };
  Kind kind = Invalid;
  bool exceedsF32 = false;
  std::uint32_t depth = 0;
  ast::Value value = {};
  /// At most one: the same expression worked out in a wider type, for where that is wanted.
  std::vector<ast::Value> wider = {};

  explicit operator bool() const { return kind != Invalid; }
  Location where() const { return value.where; }
  /// None for a number.
  TypeId type() const { return value.type; }
  bool isConstant() const { return value.kind == ast::Value::Constant; }

  static Operand invalid(Location where) { return {Invalid, false, 0, {ast::Value::Invalid, {}, {}, where}}; }
  static Operand leaf(ast::Value::Kind kind, TypeId type, Location where) {
    return {Typed, false, 0, {kind, {}, type, where}};
  }
  static Operand constant(TypeId type, Datum datum, Location where) {
    Operand result = leaf(ast::Value::Constant, type, where);
    result.value.constant = std::move(datum);
    return result;
  }
  static Operand local(ast::LocalId id, TypeId type, Location where) {
    if (!type) return invalid(where);
    Operand result = leaf(ast::Value::Local, type, where);
    result.value.local = id;
    return result;
  }
  static Operand number(ast::Expr expr) {
    Operand result{Number, false, 0, {ast::Value::Number, {}, {}, expr.where}};
    result.value.number = std::move(expr);
    return result;
  }
};

/// Unlike a braced list, this does not copy.
template <class... Operands>
std::vector<Operand> listOf(Operands... operands) {
  std::vector<Operand> list;
  list.reserve(sizeof...(operands));
  (list.push_back(std::move(operands)), ...);
  return list;
}

} // namespace slc
