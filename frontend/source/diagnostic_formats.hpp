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

  /// What became of one property of `verify`, or of the claim of `equiv`.
  struct Decision {
    enum Kind : std::uint8_t { Never, Possible, NoFault, Equivalent };
    enum Outcome : std::uint8_t { Proved, Refuted, Undecided };
    Kind kind;
    Outcome outcome;
    /// Its place is that of the program.
    Remark main;
    std::string condition = {};
    /// Further lines of the message.
    std::vector<std::string> details = {};
    std::optional<Remark> fault = {};
    std::vector<Remark> notes = {};
    /// Of a run that was found, if one was, and how many instants it has.
    std::string trace = {};
    std::uint64_t instant = 0;
    bool isShortest = false;
    /// If undecided: nothing is found in so many instants.
    std::uint32_t depth = 0;
    /// Then the text leaves it out.
    bool isObvious = false;

    bool hasCounterexample() const { return outcome == Refuted && !trace.empty(); }
  };

  static std::optional<Place> locate(Location where, const Sources& sources);

  /// An error in a file that several programs import is kept once.
  void add(const Diagnostics& diagnostics, const Sources& sources);
  /// Also prints it as text, without the notes that an earlier one has.
  void add(const Decision& decision, llvm::raw_ostream& text);
  const std::vector<Finding>& list() const { return list_; }
  /// Empties the list. What was in it is still not added again.
  void clear() { list_.clear(); }
  void print(Format format, llvm::raw_ostream& out) const;

private:
  bool isNew(const Remark& remark);

  std::vector<Finding> list_;
  std::vector<Decision> decisions_;
  std::set<std::tuple<std::string, std::uint32_t, std::uint32_t, std::string>> seen_;
};

} // namespace slc
