#include "value_reader.hpp"

#include "../text/line_reader.hpp"

#include <charconv>

namespace sl::runner {
namespace {

using Kind = Type::Kind;

bool dropPrefix(std::string_view& text, std::string_view prefix) {
  const bool found = text.substr(0, prefix.size()) == prefix;
  if (found) text.remove_prefix(prefix.size());
  return found;
}

/// Tells whether it was a minus, which word processors write as U+2212.
bool dropSign(std::string_view& text) {
  return !dropPrefix(text, "+") && (dropPrefix(text, "-") || dropPrefix(text, "\u2212"));
}

std::string namesOfParts(const Shape& shape) {
  constexpr std::size_t enough = 200;
  std::string text;
  for (const Shape::Part& part : shape.parts) {
    if (text.size() > enough) return text + ", ...";
    text += (text.empty() ? "" : ", ") + part.name;
  }
  return text;
}

/// What may be written for a value.
std::string choicesOf(const Shape& shape) {
  switch (shape.kind) {
  case Kind::boolean: return "true or false";
  case Kind::signedInteger:
  case Kind::unsignedInteger: {
    const Scalar bounds[] = {smallest(shape), largest(shape)};
    return "a whole number from " + spell(shape, &bounds[0]) + " to " + spell(shape, &bounds[1]);
  }
  case Kind::real: return "a number such as 2.5 or -1e-3";
  case Kind::enumeration: return "one of " + namesOfParts(shape);
  case Kind::structure: return "its fields in the form (" + namesOfParts(shape) + ")";
  case Kind::array: break;
  }
  return std::to_string(shape.count) + (shape.count == 1 ? " element" : " elements") + " in the form [...]";
}

class ValueReader {
public:
  ValueReader(std::string_view line, std::size_t offset, const std::string& name)
      : line_(line), at_(offset), name_(name) {}

  std::size_t readWhole(const Shape& shape, Scalar* value) {
    skipBlanks();
    const std::size_t start = at_;
    read(shape, value);
    // No name starts with a digit, so this comma parts no signals.
    if (next() == ',' && isDigit(next(1)) && shape.isScalar()) {
      const std::size_t comma = at_++;
      word();
      const std::string written = quote(line_.substr(start, at_ - start));
      if (shape.kind == Kind::real)
        throw BadValue{comma, written + " has a decimal comma; write a point, as in 2.5"};
      refuse(comma, shape, written + " has a decimal comma or a thousands separator");
    }
    return at_;
  }

private:
  char next(std::size_t ahead = 0) const { return at_ + ahead < line_.size() ? line_[at_ + ahead] : '\0'; }
  bool take(char wanted) {
    const bool found = next() == wanted;
    at_ += found;
    return found;
  }
  void skipBlanks() {
    while (const std::size_t length = text::blankLength(line_.substr(at_))) at_ += length;
  }
  std::string_view word() {
    constexpr std::string_view punctuation = ",;/#()[]";
    const std::size_t start = at_;
    while (at_ < line_.size() && punctuation.find(next()) == std::string_view::npos &&
           text::blankLength(line_.substr(at_)) == 0)
      ++at_;
    return line_.substr(start, at_ - start);
  }

  [[noreturn]] void refuse(std::size_t offset, const Shape& shape, const std::string& cause) const {
    std::string name = name_;
    for (const auto& [outer, number] : path_) name += outer->selector(number);
    throw BadValue{offset,
                   cause + "; " + quote(name) + " has type " + shape.name + " and takes " + choicesOf(shape)};
  }
  [[noreturn]] void refuseWord(std::string_view written, const Shape& shape, const char* cause) const {
    refuse(at_ - written.size(), shape, quote(written) + " " + cause);
  }

  void read(const Shape& shape, Scalar* value) {
    const std::size_t start = at_;
    const std::string_view written = word();
    const bool opens = next() == '(' || next() == '[';
    if (written.empty() && !opens) refuse(start, shape, "a value is missing");
    if (!shape.isScalar()) {
      // A struct may have its name in front, as in SL.
      const bool fits = shape.kind == Kind::array ? written.empty() && take('[')
                                                  : (written.empty() || written == shape.name) && take('(');
      if (fits) return readParts(shape, value);
    }
    if (opens || !shape.isScalar()) refuse(start, shape, "this value has the wrong shape");
    *value = scalarOf(written, shape);
  }

  void readParts(const Shape& shape, Scalar* value) {
    const char closer = shape.kind == Kind::array ? ']' : ')';
    for (std::uint32_t i = 0; i < shape.count; value += shape.part(i++).scalars) {
      skipBlanks();
      if (next() == closer) refuse(at_, shape, "too few values: " + std::to_string(i));
      if (i > 0 && !take(',')) refuse(at_, shape, "expected ','");
      skipBlanks();
      path_.emplace_back(&shape, i);
      read(shape.part(i), value);
      path_.pop_back();
    }
    skipBlanks();
    if (next() == ',')
      refuse(at_, shape, shape.holdsFloat ? "too many values, or a decimal comma" : "too many values");
    if (!take(closer)) refuse(at_, shape, std::string("expected '") + closer + "'");
  }

  Scalar scalarOf(std::string_view written, const Shape& shape) const {
    switch (shape.kind) {
    case Kind::boolean: return truthOf(written, shape);
    case Kind::real: return shape.bits == 32 ? realOf<float>(written, shape) : realOf<double>(written, shape);
    case Kind::enumeration: return memberOf(written, shape);
    default: return integerOf(written, shape);
    }
  }

  Scalar truthOf(std::string_view written, const Shape& shape) const {
    const std::string plain = lowered(std::string(written));
    if (plain != "true" && plain != "false") refuseWord(written, shape, "is no truth value");
    return plain == "true";
  }

  Scalar integerOf(std::string_view written, const Shape& shape) const {
    std::string_view digits = written;
    const bool negative = dropSign(digits);
    int base = 10;
    if (dropPrefix(digits, "0x") || dropPrefix(digits, "0X"))
      base = 16;
    else if (dropPrefix(digits, "0b") || dropPrefix(digits, "0B"))
      base = 2;
    Scalar size = 0;
    const char* const last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, size, base);
    if (end != last || error == std::errc::invalid_argument) refuseWord(written, shape, "is no whole number");
    if (error != std::errc() || size > (negative ? -smallest(shape) : largest(shape)))
      refuseWord(written, shape, "is out of range");
    return negative ? -size : size;
  }

  template <class Real>
  Scalar realOf(std::string_view written, const Shape& shape) const {
    std::string_view digits = written;
    const bool negative = dropSign(digits);
    Real size = 0;
    const char* const last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, size);
    if (end != last || error == std::errc::invalid_argument || digits[0] == '-')
      refuseWord(written, shape, "is no number");
    if (error != std::errc()) refuseWord(written, shape, "is out of range");
    return fromReal(shape, negative ? -size : size);
  }

  /// As with signals, the wrong letter case is taken where only one member fits.
  Scalar memberOf(std::string_view written, const Shape& shape) const {
    std::string_view name = written;
    dropPrefix(name, shape.name + ".");
    for (std::uint32_t i = 0; i < shape.count; ++i)
      if (shape.parts[i].name == name) return i;
    const std::string plain = lowered(std::string(name));
    Scalars alike;
    for (std::uint32_t i = 0; i < shape.count; ++i)
      if (lowered(shape.parts[i].name) == plain) alike.push_back(i);
    if (alike.size() != 1) refuseWord(written, shape, "is no member");
    return alike[0];
  }

  std::string_view line_;
  std::size_t at_;
  const std::string& name_;
  /// The structs and arrays that are open, and the part of each that is being read.
  std::vector<std::pair<const Shape*, std::uint32_t>> path_;
};

} // namespace

std::size_t readValue(std::string_view line, std::size_t offset, const std::string& name, const Shape& shape,
                      Scalar* value) {
  return ValueReader(line, offset, name).readWhole(shape, value);
}

std::string quote(std::string_view text) { return "'" + text::withControlsNamed(text.substr(0, 200)) + "'"; }

std::string lowered(std::string text) {
  for (char& c : text)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return text;
}

} // namespace sl::runner
