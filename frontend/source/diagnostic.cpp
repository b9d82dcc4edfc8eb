#include "frontend/source/diagnostic.hpp"

#include "frontend/limits.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

llvm::ArrayRef<CodeInfo> allCodes() {
  constexpr Severity error = Severity::Error;
  constexpr Severity warning = Severity::Warning;
  static const CodeInfo codes[] = {
      {Code::Encoding, error, "encoding", "The file is not text."},
      {Code::Syntax, error, "syntax", "The text does not follow the grammar."},
      {Code::Import, error, "import", "An import is missing, circular or declares signals."},
      {Code::Name, error, "name", "A name is unknown or declared twice."},
      {Code::Type, error, "type", "A name or argument is of the wrong kind."},
      {Code::Range, error, "range", "A number is outside the values allowed for it."},
      {Code::Absence, error, "absence", "A condition asks for absence before the instant has ended."},
      {Code::NonReactive, error, "non-reactive", "An instant might never end."},
      {Code::UnboundedContext, error, "unbounded-context", "A recursion nests deeper at every turn."},
      {Code::NotStatic, error, "not-static", "The program may need unbounded memory."},
      {Code::Limit, error, "limit", "The program is past one of the stated limits."},
      {Code::Unreadable, error, "unreadable", "A file cannot be read."},
      {Code::NotMonotonic, error, "not-monotonic", "A Mealy machine reacts to the absence of an input."},
      {Code::UnusedSignal, warning, "unused-signal", "A signal is declared and never used."},
      {Code::UnusedDef, warning, "unused-def", "A def is never called."},
      {Code::OutputNeverEmitted, warning, "output-never-emitted", "Nothing emits an output."},
      {Code::SignalNeverEmitted, warning, "signal-never-emitted", "Nothing emits a signal that is awaited."},
      {Code::Unreachable, warning, "unreachable", "A statement can never run."},
      {Code::ThreadPileUp, warning, "thread-pile-up", "A loop starts threads that never end."},
  };
  return codes;
}

const CodeInfo& describe(Code code) { return allCodes()[static_cast<std::size_t>(code)]; }

Diagnostic& Diagnostic::note(Location place, const llvm::Twine& text) {
  notes.push_back({place, text.str()});
  return *this;
}

Diagnostic& Diagnostics::report(Code code, Location where, const llvm::Twine& message) {
  const Severity severity = warningsAreErrors_ ? Severity::Error : describe(code).severity;
  const bool noRoom = severity == Severity::Error ? full() : list_.size() - errors_ >= limits::diagnostics;
  if (noRoom || silenced_.count(code) != 0 || !seen_.emplace(code, where.file, where.offset).second) {
    dropped_.notes.clear();
    return dropped_;
  }
  errors_ += severity == Severity::Error;
  Diagnostic& added = list_.emplace_back(Diagnostic{code, severity, where, message.str(), {}});
  if (full()) added.advise("slc stops after " + counted(limits::diagnostics, "error"));
  return added;
}

bool Diagnostics::has(Code code) const {
  return llvm::any_of(list_, [code](const Diagnostic& each) { return each.code == code; });
}

bool Diagnostics::full() const { return errors_ >= limits::diagnostics; }

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Diagnostic> result = list_;
  llvm::stable_sort(result, [](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(a.where.file, a.where.offset) < std::tie(b.where.file, b.where.offset);
  });
  return result;
}

bool isText(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics) {
  if (sources[file].encodingFault().empty()) return true;
  const Location end{file, static_cast<std::uint32_t>(sources[file].text().size()), 0};
  diagnostics.report(Code::Encoding, end, sources[file].encodingFault()).advise("save the file as UTF-8");
  return false;
}

std::string quote(llvm::StringRef text) {
  std::size_t kept = std::min<std::size_t>(text.size(), 200);
  while (kept < text.size() && sl::text::isContinuation(text[kept])) ++kept;
  return "'" + text.take_front(kept).str() + (kept < text.size() ? "...'" : "'");
}

std::string counted(std::int64_t count, llvm::StringRef noun) {
  return std::to_string(count) + " " + noun.str() + (count == 1 ? "" : "s");
}

} // namespace slc
