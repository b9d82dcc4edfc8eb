// The scheduler's C++ for conditions, and for what a stack of `watch` and `when` means to a blocked thread.
//
// In that code `w` is the worker, `f` the frame of the thread, and `wait` its `sl::Wait`.
#pragma once

#include "codegen/scheduler/frame_code.hpp"
#include "codegen/writer.hpp"

namespace slc::codegen {

class WaitCode {
public:
  WaitCode(const cps::Program& program, const FramePlan& plan, FrameCode& frames, const Sources& sources);

  FrameCode& frames() const { return frames_; }
  /// As the operand of `!` or `&&`. `eager` reads every signal, which saves branches that cannot be
  /// predicted.
  std::string test(cps::CondId id, bool eager = false) const;
  /// The point at which a thread resumes to run an equation.
  std::string resumeAt(cps::EquationId id) const;

  /// What the guards of a stack said when they were read. Another worker may make them say more at any time.
  struct Guards {
    /// The test that they all hold; empty if there are none.
    std::string open;
    /// The C++ variables that `listen` needs, each as its type and its name.
    std::vector<std::pair<std::string, std::string>> variables;
  };
  Guards readGuards(Writer& out, cps::ContextId context) const;
  /// After `readGuards`: leaves tickets for all that can abort or unfreeze the thread. `unfrozen` leaves its
  /// own.
  void listen(Writer& out, cps::ContextId context, llvm::function_ref<void()> unfrozen) const;
  /// Whether some watch of a stack without guards fires in silence, so that no signal can stand for it.
  bool decidesEveryInstant(cps::ContextId context) const { return context && firesInSilence_[context]; }
  /// For a thread whose guards are known to hold in every instant in which it can move.
  void listenToWatches(Writer& out, cps::ContextId context) const;
  /// Local signals come first: they may show the thread to be stranded.
  llvm::SmallVector<cps::CondId, 2> inOrderOfWaiting(const cps::Cond& conjunction) const;
  /// Leaves tickets such that one is redeemed if the condition, now false, becomes true.
  void awaitCondition(Writer& out, cps::CondId id) const;
  /// Returns from `decide` if the stack aborts the thread, or, with `self`, if it freezes it.
  /// `join` is that of a thread that waits for branches.
  void decide(Writer& out, cps::ContextId context, const std::string& self, cps::VariableId join = {}) const;

  /// Defines the functions that the above call for stacks too large to write out at every use.
  void defineSharedStacks(Writer& out) const;

private:
  bool isShared(cps::ContextId context) const;
  std::string signal(const cps::SignalRef& ref) const { return frames_.signal(ref); }
  /// As `test`, for an instant in which no signal is present.
  std::string testInSilence(cps::CondId id) const;
  /// Has the thread look again after any instant in which a signal is present whose value the condition
  /// reads.
  void watchValues(Writer& out, cps::CondId id) const;
  void watch(Writer& out, cps::CondId id) const;
  void defineWalk(Writer& out, llvm::StringRef head, llvm::StringRef result,
                  llvm::function_ref<void(cps::ContextId)> entry) const;

  const cps::Program& program_;
  const cps::Operands& operands_;
  const FramePlan& plan_;
  FrameCode& frames_;
  const Sources& sources_;
  /// Entries and signals of the whole stack.
  Store<cps::ContextId, std::uint64_t> weight_;
  Store<cps::ContextId, bool> firesInSilence_;
  /// The stacks under which some equation blocks.
  llvm::BitVector used_;
};

} // namespace slc::codegen
