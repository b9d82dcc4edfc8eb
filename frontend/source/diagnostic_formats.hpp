// Diagnostics as people and CI services read them. Every format carries the same facts.
#pragma once

#include "frontend/source/diagnostic.hpp"

#include <llvm/Support/raw_ostream.h>

#include <optional>

namespace slc {

enum class Format : std::uint8_t { Text, Json, Sarif, Github };

/// Diagnostics with their places worked out, so that they outlive their sources and can come from many.
class Findings {
public:
  struct Place {
    std::string path;
    Position start;
    Position end;
    /// The source line, cut to the neighbourhood if it is very long, and where `start` is in it.
    std::string excerpt;
    std::size_t excerptOffset = 0;
  };
  struct Remark {
    std::optional<Place> place;
    std::string message;
  };
  struct Finding {
    Code code;
    Severity severity;
    Remark main;
    std::vector<Remark> notes;
  };

  /// An error in a file that several programs import is kept once.
  void add(const Diagnostics& diagnostics, const Sources& sources);
  const std::vector<Finding>& list() const { return list_; }
  /// Empties the list. What was in it is still not added again.
  void clear() { list_.clear(); }
  void print(Format format, llvm::raw_ostream& out) const;

private:
  std::vector<Finding> list_;
  std::set<std::tuple<std::string, std::uint32_t, std::uint32_t, std::string>> seen_;
};

} // namespace slc
