// Mealy machines in the KISS2 format; docs/exchange.md says how it is read.
#pragma once

#include "frontend/source/diagnostic.hpp"

#include <optional>

namespace slc::kiss2 {

struct Row {
  llvm::StringRef inputs;
  std::optional<std::uint32_t> state; ///< None for any.
  std::optional<std::uint32_t> next;  ///< None if the row leaves it open.
  llvm::StringRef outputs;
  Location where;
};

/// Its text points into the `Sources`.
struct Machine {
  std::uint32_t inputs = 0;
  std::uint32_t outputs = 0;
  std::vector<llvm::StringRef> states;
  std::uint32_t start = 0;
  std::vector<Row> rows;
  /// For each state, the rows that apply in it, in order.
  std::vector<std::vector<std::uint32_t>> rowsOf;
};

std::optional<Machine> read(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics);

} // namespace slc::kiss2
