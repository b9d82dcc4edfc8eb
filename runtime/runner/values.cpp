#include "values.hpp"

#include "../sl/flat.hpp"

#include <charconv>
#include <cmath>
#include <limits>

namespace sl::runner {
namespace {

using Kind = Type::Kind;

/// The fewest digits that read back the same, with an exponent only where the zeros would be hard to count.
template <class Real>
std::string spellReal(Real value) {
  if (std::isnan(value)) return "nan";
  char buffer[32];
  char* const end = std::to_chars(buffer, std::end(buffer), value, std::chars_format::scientific).ptr;
  std::string text(buffer, end);
  if (std::isinf(value)) return text;
  const std::size_t mark = text.find('e');
  const int exponent = std::stoi(text.substr(mark + 1));
  if (exponent < -4 || exponent > 15) return text;

  std::string digits;
  for (const char c : text.substr(0, mark))
    if (c != '-' && c != '.') digits += c;
  if (exponent < 0) digits.insert(0, static_cast<std::size_t>(-exponent), '0');
  const std::size_t whole = static_cast<std::size_t>(std::max(exponent, 0)) + 1;
  if (digits.size() > whole)
    digits.insert(whole, ".");
  else
    digits.resize(whole, '0');
  return (std::signbit(value) ? "-" : "") + digits;
}

Scalar drawInteger(const Shape& shape, std::mt19937_64& random) {
  const std::uint64_t bits = random();
  const bool negative = shape.kind == Kind::signedInteger && random() % 4 == 0;
  const Scalar corners[] = {0,
                            1,
                            ~Scalar{0},
                            smallest(shape),
                            smallest(shape) + 1,
                            largest(shape),
                            largest(shape) - 1,
                            largest(shape) / 2 + 1};
  switch (random() % 4) {
  case 0: return wrapped(shape, corners[bits % std::size(corners)]);
  case 1: return negative ? -(bits % 16) : bits % 16;
  case 2: return wrapped(shape, (negative ? ~Scalar{0} : 0) ^ bits >> (63 - random() % shape.bits));
  default: return wrapped(shape, bits);
  }
}

template <class Real>
double drawReal(std::mt19937_64& random) {
  using Limits = std::numeric_limits<Real>;
  const Real corners[] = {
      0, 1, 0.5, Limits::max(), Limits::min(), Limits::denorm_min(), Limits::infinity(), Limits::quiet_NaN()};
  const std::uint64_t bits = random();
  const double sign = random() % 3 == 0 ? -1 : 1;
  switch (random() % 4) {
  case 0: return sign * corners[bits % std::size(corners)];
  case 1: return sign * static_cast<double>(bits % 64) / 4;
  case 2: return sign * static_cast<double>(bits % 1000000) / 1000;
  default: return flat::valueOf<Real>(&bits);
  }
}

} // namespace

std::shared_ptr<const Shape> Shape::of(const Type* type, Known& known) {
  if (type == nullptr) return nullptr;
  std::shared_ptr<const Shape>& copy = known[type];
  if (copy) return copy;
  Shape shape{type->kind, type->name, type->bits, type->count, {}, 1, type->kind == Kind::real};
  for (std::uint32_t i = 0; i < (type->kind == Kind::array ? 1 : type->count); ++i)
    shape.parts.push_back({type->parts[i].name, of(type->parts[i].type, known)});
  if (!shape.isScalar()) {
    shape.scalars = 0;
    for (std::uint32_t i = 0; i < shape.count; ++i) {
      shape.scalars += shape.part(i).scalars;
      shape.holdsFloat |= shape.part(i).holdsFloat;
    }
  }
  return copy = std::make_shared<const Shape>(std::move(shape));
}

std::string Shape::selector(std::uint32_t number) const {
  return kind == Kind::array ? "[" + std::to_string(number) + "]" : "." + parts[number].name;
}

void appendValue(const Shape& shape, const Scalar* value, std::string& text) {
  switch (shape.kind) {
  case Kind::boolean: text += *value != 0 ? "true" : "false"; return;
  case Kind::signedInteger: text += std::to_string(static_cast<std::int64_t>(*value)); return;
  case Kind::unsignedInteger: text += std::to_string(*value); return;
  case Kind::real:
    text +=
        shape.bits == 32 ? spellReal(flat::valueOf<float>(value)) : spellReal(flat::valueOf<double>(value));
    return;
  case Kind::enumeration: text += shape.parts[*value].name; return;
  case Kind::structure:
  case Kind::array: break;
  }
  text += shape.kind == Kind::array ? '[' : '(';
  for (std::uint32_t i = 0; i < shape.count; value += shape.part(i++).scalars) {
    if (i > 0) text += ',';
    appendValue(shape.part(i), value, text);
  }
  text += shape.kind == Kind::array ? ']' : ')';
}

std::string spell(const Shape& shape, const Scalar* value) {
  std::string text;
  appendValue(shape, value, text);
  return text;
}

Scalar wrapped(const Shape& integer, std::uint64_t bits) {
  const Scalar mask = ~Scalar{0} >> (64 - integer.bits);
  const bool negative = integer.kind == Kind::signedInteger && (bits >> (integer.bits - 1) & 1) != 0;
  return negative ? bits | ~mask : bits & mask;
}

Scalar largest(const Shape& integer) {
  return ~Scalar{0} >> (64 - integer.bits + (integer.kind == Kind::signedInteger ? 1 : 0));
}

Scalar smallest(const Shape& integer) { return integer.kind == Kind::signedInteger ? ~largest(integer) : 0; }

double toReal(const Shape& real, Scalar bits) {
  return real.bits == 32 ? flat::valueOf<float>(&bits) : flat::valueOf<double>(&bits);
}

Scalar fromReal(const Shape& real, double value) {
  Scalar bits = 0;
  if (real.bits == 32)
    flat::store(static_cast<float>(value), &bits);
  else
    flat::store(value, &bits);
  return bits;
}

void drawValue(const Shape& shape, std::mt19937_64& random, Scalar* value) {
  switch (shape.kind) {
  case Kind::boolean: *value = random() % 2; return;
  case Kind::signedInteger:
  case Kind::unsignedInteger: *value = drawInteger(shape, random); return;
  case Kind::real:
    *value = fromReal(shape, shape.bits == 32 ? drawReal<float>(random) : drawReal<double>(random));
    return;
  case Kind::enumeration: *value = random() % shape.count; return;
  case Kind::structure:
  case Kind::array: break;
  }
  for (std::uint32_t i = 0; i < shape.count; value += shape.part(i++).scalars)
    drawValue(shape.part(i), random, value);
}

} // namespace sl::runner
