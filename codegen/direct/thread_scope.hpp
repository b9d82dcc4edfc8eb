// What the functions of one thread can name: variables, conditions, and the threads that it starts or waits
// for.
//
// Each such function is a member of `Instant`, and takes the lanes of its thread. `self` is the thread's
// record.
#pragma once

#include "codegen/direct/plan.hpp"

namespace slc::codegen {

class ThreadScope final : public ValueCode::Places {
public:
  ThreadScope(Plan& plan, ThreadId id) : plan_(plan), id_(id) {}

  std::string variable(cps::VariableId id) const override;
  std::string held(const cps::SignalRef& ref, const std::string& index) const override {
    return plan_.signals.held(ref, *this, index);
  }
  std::string current(const cps::SignalRef& ref) const override { return plan_.signals.value(ref, *this); }

  /// Where it lies, which may be of a narrower type.
  std::string place(cps::VariableId id) const;
  /// The statement that gives a variable a value of its declared type.
  std::string assignment(cps::VariableId id, const std::string& value) const;
  /// The same for a thread's copy, in the record `record`.
  std::string assignment(const std::string& record, cps::VariableId id, const std::string& value) const;
  std::string argument(const cps::Binding& binding) const;
  /// Binds all at once.
  void writeBindings(Writer& out, llvm::ArrayRef<cps::Binding> bindings) const;
  /// As the operand of `!` or `&&`.
  std::string test(cps::CondId id) const;

  /// `result verb_NAME(lanes, more) { auto& self = ...; body }`.
  void defineFunction(Writer& out, llvm::StringRef result, llvm::StringRef verb,
                      llvm::function_ref<void()> body, llvm::StringRef more = "") const;
  /// The name of a thread's state.
  std::string stateName(ThreadId id, std::uint32_t state) const;
  /// Puts this thread into a state, and returns.
  std::string stayIn(std::uint32_t state) const;
  /// The test that this thread is in one of the states from `first` to before `end`; empty if it always is.
  std::string isIn(std::uint32_t first, std::uint32_t end) const;
  /// The same for the states under a context, and that a test holds.
  std::string isUnderAnd(cps::ContextId context, const std::string& test) const;
  /// The record of a thread that this one starts or waits for, at these values of its own lanes.
  std::string recordOf(ThreadId id, llvm::ArrayRef<std::string> lanes) const;

  /// The arguments of such a thread's functions.
  std::string argumentsFor(ThreadId id, llvm::ArrayRef<std::string> lanes) const;

  /// Writes the statement for each replica of such a thread, given its record and the arguments of its
  /// functions.
  using ForReplica = llvm::function_ref<std::string(const std::string& record, const std::string& arguments)>;
  void forEachReplica(Writer& out, ThreadId id, ForReplica statement) const;
  /// Calls `verb_NAME` for each replica of those of the threads that are wanted.
  void writeCalls(Writer& out, llvm::StringRef verb, llvm::ArrayRef<ThreadId> threads,
                  llvm::function_ref<bool(ThreadId)> wanted = nullptr) const;
  /// Runs the threads of a join, or of the program, in their order.
  void writeRuns(Writer& out, const Schedule::Groups& groups) const;

private:
  std::string recordOf(ThreadId id) const;
  std::string lanesFor(llvm::ArrayRef<Lane> lanes, llvm::StringRef type = "") const;

  Plan& plan_;
  const ThreadId id_;
};

/// The place of the replica with that value among those along the lane, from 0.
std::string offsetIn(const Lane& lane, const std::string& value);

/// Whether the thread or one of its branches has anything to do at the end of an instant.
bool hasEnding(const Plan& plan, ThreadId id);

} // namespace slc::codegen
