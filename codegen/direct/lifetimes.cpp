#include "codegen/direct/lifetimes.hpp"

namespace slc::codegen {

using namespace cps;

namespace {

/// The step of a launch that is sure to come after this one, if there is one.
EquationId sureSuccessor(const Term& term) {
  if (const auto* loop = std::get_if<Iterate>(&term)) return loop->exit;
  llvm::SmallVector<EquationId, 2> next;
  const auto note = [&](EquationId id) { next.push_back(id); };
  TermVisitor{note}(term);
  return next.size() == 1 ? next[0] : EquationId{};
}

} // namespace

Lifetimes::Lifetimes(const Unfolding& unfolding, const Schedule& schedule)
    : unfolding_(unfolding), mayEnd_(unfolding.threads.size()), isSureToStart_(unfolding.threads.size()) {
  for (std::uint32_t index = unfolding.threads.size(); index-- > 0;) {
    const Thread& thread = unfolding.threads[ThreadId{index}];
    mayEnd_[ThreadId{index}] =
        hasEnd(ThreadId{index}, [&](const Join& join) { return mayComplete(join.join); });
    // Of replicas there may be none.
    if (!mayEnd_[ThreadId{index}] && thread.ownLanes().empty()) endless_.insert(thread.join);
  }

  // Those that the first instant starts before it runs any.
  for (std::vector<ThreadId> pending{Unfolding::main}; !pending.empty();) {
    EquationId at = unfolding.threads[pending.back()].start;
    pending.pop_back();
    for (; schedule.launch.count(at) != 0; at = sureSuccessor(unfolding.program[at].term)) {
      const auto child = unfolding.startedBy.find(at);
      if (child == unfolding.startedBy.end() || !unfolding.threads[child->second].ownLanes().empty())
        continue;
      isSureToStart_[child->second] = true;
      pending.push_back(child->second);
    }
  }
}

bool Lifetimes::hasEnd(ThreadId id, llvm::function_ref<bool(const Join&)> passes) const {
  const Program& program = unfolding_.program;
  const Thread& thread = unfolding_.threads[id];
  const auto ends = [&](EquationId step) {
    return match(
        program[step].term,
        [](const Await& t) { return t.cond != Operands::never && t.next == Program::stop; },
        [](const Present& t) {
          return t.later == Program::stop || (t.cond != Operands::never && t.then == Program::stop);
        },
        [&](const Join& t) { return t.next == Program::stop && passes(t); },
        [&](const auto&) { return llvm::is_contained(successorsOf(program[step].term), Program::stop); });
  };
  return thread.start == Program::stop || llvm::any_of(thread.code, ends) ||
         llvm::any_of(thread.contexts,
                      [&](ContextId each) { return program.contexts[each].handler == Program::stop; });
}

bool Lifetimes::mayComplete(VariableId join) const { return endless_.count(join) == 0; }

bool Lifetimes::leaves(ThreadId id, const Join& join) const {
  const Thread& thread = unfolding_.threads[id];
  const bool isAwaited = thread.join && mayComplete(thread.join);
  return mayComplete(join.join) && (join.next != Program::stop || !thread.contexts.empty() || isAwaited);
}

bool Lifetimes::isAlwaysThere(ThreadId id) const {
  const Thread& thread = unfolding_.threads[id];
  const bool hasBegun = isSureToStart_[id] || (thread.join && thread.ownLanes().empty());
  return hasBegun && !hasEnd(id, [&](const Join& join) { return leaves(id, join); });
}

} // namespace slc::codegen
