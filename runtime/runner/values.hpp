// Values as a trace writes them; docs/traces.md gives the format.
#pragma once

#include "runner.hpp"

#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace sl::runner {

using Scalars = std::vector<Scalar>;

/// The runner's own copy of a `Type`.
struct Shape {
  struct Part {
    std::string name;
    std::shared_ptr<const Shape> shape; ///< None for a member of an enum.
  };
  /// The copies so far, so that a type that is used twice is copied once.
  using Known = std::map<const Type*, std::shared_ptr<const Shape>>;

  Type::Kind kind = Type::Kind::boolean;
  std::string name; ///< As it is written in SL.
  std::uint32_t bits = 0;
  std::uint32_t count = 0; ///< Of members, fields or elements.
  std::vector<Part> parts; ///< An array has one, for all its elements.
  std::uint32_t scalars = 1;
  bool holdsFloat = false;

  static std::shared_ptr<const Shape> of(const Type* type, Known& known);

  bool isScalar() const { return kind != Type::Kind::structure && kind != Type::Kind::array; }
  const Shape& part(std::uint32_t number) const {
    return *parts[kind == Type::Kind::array ? 0 : number].shape;
  }
  /// What follows the name of a value to name that part of it: ".x" or "[2]".
  std::string selector(std::uint32_t number) const;
};

/// Calls `visit(shape, name)` for each scalar of a value, in order, with names such as "trail[1].x".
template <class Visit>
void forEachScalar(const Shape& shape, const std::string& name, const Visit& visit) {
  if (shape.isScalar()) return visit(shape, name);
  for (std::uint32_t i = 0; i < shape.count; ++i)
    forEachScalar(shape.part(i), name + shape.selector(i), visit);
}

void appendValue(const Shape& shape, const Scalar* value, std::string& text);
std::string spell(const Shape& shape, const Scalar* value);

/// Extends the low bits of an integer as a `Scalar` has them.
Scalar wrapped(const Shape& integer, std::uint64_t bits);
Scalar largest(const Shape& integer);
Scalar smallest(const Shape& integer);
double toReal(const Shape& real, Scalar bits);
/// Rounds to the type, and gives every NaN the same bits.
Scalar fromReal(const Shape& real, double value);

/// Often a corner of the type or a small number, since that is where programs differ.
void drawValue(const Shape& shape, std::mt19937_64& random, Scalar* value);

} // namespace sl::runner
