// What slc has to say about a program, before it is given a format.
#pragma once

#include "frontend/source/source.hpp"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/Twine.h>

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

namespace slc {

enum class Code : std::uint8_t {
  Encoding,
  Syntax,
  Import,
  Name,
  Type,
  Range,
  Absence,
  NonReactive,
  UnboundedContext,
  NotStatic,
  Limit,
  Unreadable,
  NotMonotonic,
  SharedVariable,
  UnusedSignal,
  UnusedDef,
  OutputNeverEmitted,
  SignalNeverEmitted,
  Unreachable,
  ThreadPileUp,
  StaleValue,
  SkippedInstant,
};

enum class Severity : std::uint8_t { Warning, Error };

struct CodeInfo {
  Code code;
  Severity severity;
  llvm::StringRef name;
  llvm::StringRef summary;
  llvm::StringRef description;
  llvm::StringRef cure;
  /// A warning that is off unless it is asked for.
  bool isOptional = false;
};

llvm::ArrayRef<CodeInfo> allCodes();
const CodeInfo& describe(Code code);

/// Evidence, with a place; or advice, without.
struct Note {
  Location where;
  std::string message;
};

/// Text to put in the place of other text, which an editor may offer.
struct Fix {
  Location where;
  std::string text;
  /// The text is a statement for the end of the first block after that place.
  bool endsBlock = false;
};

struct Diagnostic {
  Code code;
  Severity severity;
  Location where;
  std::string message;
  std::vector<Note> notes;
  std::optional<Fix> fix = {};

  Diagnostic& note(Location place, const llvm::Twine& text);
  Diagnostic& advise(const llvm::Twine& text) { return note({}, text); }
  Diagnostic& offer(Location place, const llvm::Twine& text);
};

/// Collects diagnostics, at most one for each code and place.
class Diagnostics {
public:
  /// The result is there to take notes, until the next call.
  Diagnostic& report(Code code, Location where, const llvm::Twine& message);

  void turn(Code warning, bool on) { switches_[warning] = on; }
  bool isOn(Code code) const;
  void treatWarningsAsErrors() { warningsAreErrors_ = true; }

  bool hasErrors() const { return errors_ > 0; }
  bool has(Code code) const;
  /// Whether further errors would be dropped.
  bool full() const;
  /// In the order of the text.
  std::vector<Diagnostic> sorted() const;

private:
  std::vector<Diagnostic> list_;
  std::set<std::tuple<Code, std::uint32_t, std::uint32_t>> seen_;
  std::map<Code, bool> switches_;
  Diagnostic dropped_{};
  std::size_t errors_ = 0;
  bool warningsAreErrors_ = false;
};

/// Whether all of a file could be decoded; if not, reports where it could not.
bool isText(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics);

/// `text` in single quotes, shortened if it is very long.
std::string quote(llvm::StringRef text);
/// "1 argument", "2 arguments".
std::string counted(std::int64_t count, llvm::StringRef noun);

} // namespace slc
