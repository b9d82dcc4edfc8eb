#include "frontend/source/diagnostic.hpp"

#include "frontend/limits.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

llvm::ArrayRef<CodeInfo> allCodes() {
  constexpr Severity error = Severity::Error;
  constexpr Severity warning = Severity::Warning;
  static const CodeInfo codes[] = {
      {Code::Encoding, error, "encoding", "The file is not text.",
       "The file is not text in UTF-8, UTF-16 or Windows-1252.", "Save it as UTF-8."},
      {Code::Syntax, error, "syntax", "The text does not follow the grammar.",
       "The text does not follow the grammar of SL, or of KISS2.",
       "Mend the place that is shown. The rest of that statement is skipped, so check again."},
      {Code::Import, error, "import", "An import is missing, circular or declares signals.",
       "An imported file is missing, closes a cycle of imports, or declares signals or a period.",
       "Correct the name, or add its folder with -I. Declare signals in the main file and pass them as "
       "arguments."},
      {Code::Name, error, "name", "A name is unknown or declared twice.",
       "A name is unknown or declared twice, a const depends on itself, or there is no 'main'.",
       "Correct or declare the name."},
      {Code::Type, error, "type", "A name, value or statement is of the wrong kind.",
       "A name or a value stands where another kind or type is needed, a call has the wrong arguments, a "
       "condition could fault, or a 'break' or 'return' is misplaced or missing.",
       "Convert a value with 'u8(x)' and its like. Give an array its index, and each parameter an argument "
       "of its kind and size."},
      {Code::Range, error, "range", "A number is outside the values allowed for it.",
       "A number overflows or is divided by zero, a count, size or index is outside its bounds, a duration "
       "does not fit the period, or a const faults.",
       "Wrap an index with '%', and count with 'for' or 'repeat' in place of recursion."},
      {Code::Absence, error, "absence", "A condition asks for absence before the instant has ended.",
       "'not', 'xor' or the value of a combined signal stands in a condition that is read during an instant, "
       "when a signal may still come.",
       "Read it at the end of the instant, as 'watch' and 'next if' do."},
      {Code::NonReactive, error, "non-reactive", "An instant might never end.",
       "A loop or a recursion can go round without taking time, so an instant might never end.",
       "Put a 'pause' where every turn of the loop or recursion passes it."},
      {Code::UnboundedContext, error, "unbounded-context", "A recursion nests deeper at every turn.",
       "A recursive call has something left to do after it or around it, so it nests deeper at every turn.",
       "Move the call to the end of the def or into the 'else' of the 'watch', or use 'loop'."},
      {Code::NotStatic, error, "not-static", "The program may need unbounded memory.",
       "Memory of a fixed size was asked for, but the threads or signals of the program may have no bound.",
       "Use '||' in place of 'thread', or make the signal once. Or drop --static and give the machine an "
       "arena."},
      {Code::Limit, error, "limit", "The program is past one of the stated limits.",
       "The program, or what is made of it, is larger than one of the limits that the manual states.",
       "Make it smaller. For a circuit or a table that is too large, take another back end."},
      {Code::Unreadable, error, "unreadable", "A file cannot be read.",
       "A file is missing, is a folder, or may not be read.", "Correct the path or the permissions."},
      {Code::NotMonotonic, error, "not-monotonic", "A Mealy machine reacts to the absence of an input.",
       "A Mealy machine gives an output for some inputs but not for more, which needs a reaction to absence "
       "within the instant.",
       "Import it with --dual-rail."},
      {Code::SharedVariable, error, "shared-variable", "Two threads could reach one variable.",
       "A variable is assigned where another thread or a condition may use it, so their order would matter.",
       "Give each branch a variable of its own, or pass the value on with a signal."},
      {Code::UnusedSignal, warning, "unused-signal", "A signal is declared and never used.",
       "An input or a signal is declared, and no statement mentions it.", "Remove it."},
      {Code::UnusedDef, warning, "unused-def", "A def is never called.",
       "No call leads from 'main' to this def.", "Remove it, or move it to a file that is imported."},
      {Code::OutputNeverEmitted, warning, "output-never-emitted", "Nothing emits an output.",
       "No 'emit' names this output, directly or through a parameter.", "Emit it or remove it."},
      {Code::SignalNeverEmitted, warning, "signal-never-emitted", "Nothing emits a signal that is awaited.",
       "A signal that is no input is awaited or tested, but no 'emit' names it.",
       "Emit it, or write 'halt' if the wait is meant to last."},
      {Code::Unreachable, warning, "unreachable", "A statement can never run.",
       "The statement before this one never finishes.",
       "Put a 'watch' around what never finishes, or run the two side by side with '||'."},
      {Code::ThreadPileUp, warning, "thread-pile-up", "A loop starts threads that never end.",
       "A loop starts, at every turn, a thread that never ends, so memory and work grow without bound.",
       "Start it once, before the loop."},
      {Code::StaleValue, warning, "stale-value", "'?s' is read where the new value seems to be meant.",
       "'?s' follows an 'await s' or 'emit s', but it is the value that s held when the instant began.",
       "Name the new value with 'await s(x)'."},
      {Code::SkippedInstant, warning, "skipped-instant", "A loop skips an instant when a signal is absent.",
       "'present' takes an instant to find a signal absent, and a 'pause' takes another, so the loop does "
       "not look at every instant.",
       "Pause only in the first block of the 'present'.", true},
  };
  return codes;
}

const CodeInfo& describe(Code code) { return allCodes()[static_cast<std::size_t>(code)]; }

Diagnostic& Diagnostic::note(Location place, const llvm::Twine& text) {
  notes.push_back({place, text.str()});
  return *this;
}

Diagnostic& Diagnostic::offer(Location place, const llvm::Twine& text) {
  fix = {place, text.str()};
  return *this;
}

bool Diagnostics::isOn(Code code) const {
  const auto turned = switches_.find(code);
  return turned != switches_.end() ? turned->second : !describe(code).isOptional;
}

Diagnostic& Diagnostics::report(Code code, Location where, const llvm::Twine& message) {
  const Severity severity = warningsAreErrors_ ? Severity::Error : describe(code).severity;
  const bool noRoom = severity == Severity::Error ? full() : list_.size() - errors_ >= limits::diagnostics;
  if (noRoom || !isOn(code) || !seen_.emplace(code, where.file, where.offset).second) {
    dropped_ = {code, severity, where, {}, {}};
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
  return "'" + sl::text::withControlsNamed(text.take_front(kept)) + (kept < text.size() ? "...'" : "'");
}

std::string counted(std::int64_t count, llvm::StringRef noun) {
  return std::to_string(count) + " " + noun.str() + (count == 1 ? "" : "s");
}

} // namespace slc
