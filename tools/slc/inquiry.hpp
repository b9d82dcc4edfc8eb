// What `equiv` and `verify` share: the budget, the replay of what is found, and the words for what is not.
#pragma once

#include "analysis/proof/question.hpp"
#include "tools/slc/replay.hpp"
#include "tools/slc/session.hpp"

namespace slc {

class Inquiry {
public:
  /// The time runs from here.
  explicit Inquiry(Session& session);

  /// In the order of the programs in questions.
  void addProgram(const Compilation& compilation, const cps::Program& core);
  /// Shows its progress at a terminal.
  std::vector<Verdict> decide(llvm::ArrayRef<Question> questions) const;
  /// Without progress.
  Budget budget() const;
  /// Of a refutation. If the run does not go wrong, or cannot be told to, the verdict becomes undecided.
  std::optional<Replay> confirm(Verdict& verdict, Sought sought = {}) const;

  /// A decision with its place, and with the parts that follow from the verdict. `known` is what holds up to
  /// some depth, and `sought` what would refute it; they make the message of one that is undecided.
  Findings::Decision begin(Findings::Decision::Kind kind, const Verdict& verdict, const llvm::Twine& known,
                           const llvm::Twine& sought) const;
  Findings::Remark remark(Location where, const llvm::Twine& text, std::size_t program = 0) const;
  Findings::Remark remark(const Fault& fault, std::size_t program = 0) const;
  /// Prints them, and the trace of the first that is refuted.
  ExitStatus conclude(llvm::ArrayRef<Findings::Decision> decisions) const;

private:
  Session& session_;
  const Options& options_;
  const Clock::time_point deadline_;
  std::vector<const Compilation*> compilations_;
  std::vector<Replayed> programs_;
};

} // namespace slc
