// Reads one value of a trace.
#pragma once

#include "values.hpp"

#include <string_view>

namespace sl::runner {

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// Why a line has no value of the type, and where.
struct BadValue {
  std::size_t offset;
  std::string message;
};

/// Reads the value of the signal `name` that starts at `offset`, and returns the offset after it. Throws
/// `BadValue`.
std::size_t readValue(std::string_view line, std::size_t offset, const std::string& name, const Shape& shape,
                      Scalar* value);

/// In single quotes, shortened if it is very long.
std::string quote(std::string_view text);
std::string lowered(std::string text);

} // namespace sl::runner
