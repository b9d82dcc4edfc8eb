#include "codegen/direct/states.hpp"

#include <llvm/ADT/StringMap.h>

namespace slc::codegen {

using namespace cps;

States::States(const Unfolding& unfolding, const Schedule& schedule, ThreadId id, const Sources& sources)
    : program_(unfolding.program), thread_(unfolding.threads[id]), isMain_(id == Unfolding::main),
      runsAgain_(schedule.runsAgain[id]), retriedWaits_(schedule.retries[id].waits) {
  std::vector<State> wanted;
  std::vector<EquationId> entries;
  if (schedule.launch.count(thread_.start) == 0) entries.push_back(thread_.start);
  const auto enter = [&](EquationId next) {
    if (schedule.launch.count(next) == 0 && program_[next].as<Ite>() == nullptr) entries.push_back(next);
  };
  for (const EquationId step : thread_.code) {
    const Equation& equation = program_[step];
    if (schedule.launch.count(step) != 0 || equation.as<Ite>() != nullptr) TermVisitor{enter}(equation.term);
    if (const auto* present = equation.as<Present>(); present != nullptr && chooses(step))
      enter(present->later);
    const State state = blocked(step);
    if (!state.equation) continue;
    wanted.push_back(state);
    if (state.kind == State::Resumes && !program_.isGuarded(state.context))
      unguarded_.emplace(state.equation, state);
  }
  for (const ContextId context : thread_.contexts)
    if (program_.contexts[context].handler) entries.push_back(program_.contexts[context].handler);
  for (const EquationId entry : entries)
    if (goingOn(entry).equation) wanted.push_back(goingOn(entry));
  number(wanted);
  name(sources);
  traceGuards();
}

bool States::chooses(EquationId present) const {
  const Present& term = *program_[present].as<Present>();
  if (program_[term.later].as<Ite>() != nullptr || program_[term.later].as<Capture>() != nullptr) return true;
  // It may be tested again in the instant. Or a retry must not take it for the wait that comes after it.
  const EquationId next = paused(term).equation;
  return (runsAgain_ && term.cond != Operands::never) || retriedWaits_.count(present) != 0 ||
         (retriedWaits_.count(next) != 0 && program_[next].as<Await>() != nullptr);
}

States::State States::paused(const Present& present) const {
  const auto* await = program_[present.later].as<Await>();
  return await != nullptr && await->context == present.context
             ? waitingAt(present.later)
             : State{State::Resumes, present.later, present.context};
}

bool States::isHalted(const State& state) const {
  const auto* await = program_[state.equation].as<Await>();
  return state.kind == State::Resumes && await != nullptr && await->cond == Operands::never &&
         await->context == state.context;
}

/// Every state waits for its guards, so an `Await` for nothing else needs none of its own.
States::State States::waitingAt(EquationId id) const {
  const Await& await = *program_[id].as<Await>();
  return {State::Resumes, await.cond == Operands::always ? await.next : id, await.context};
}

/// No equation if the thread cannot block there.
States::State States::blocked(EquationId id) const {
  return match(
      program_[id].term, [&](const Await&) { return waitingAt(id); },
      [&](const Join& t) {
        return State{State::Resumes, id, t.context};
      },
      [&](const Sleep& t) {
        return State{State::Sleeps, id, t.context};
      },
      [&](const Present& t) {
        return chooses(id) ? State{State::Chooses, id, t.context} : paused(t);
      },
      [](const auto&) { return State{}; });
}

/// The thread will run before another instant ends, so only guards matter here; under those the core begins
/// with an `Await`. No equation for a thread that is as good as over.
States::State States::goingOn(EquationId id) const {
  if (const auto* capture = program_[id].as<Capture>()) id = capture->next;
  if (id == Program::stop && !thread_.join) return {};
  if (program_[id].as<Await>() != nullptr) return waitingAt(id);
  const auto found = unguarded_.find(id);
  return found != unguarded_.end() ? found->second : State{State::Resumes, id, {}};
}

void States::number(const std::vector<State>& wanted) {
  std::map<ContextId, std::vector<State>> under;
  for (const State& state : wanted)
    if (numbers_.emplace(state, 0).second) under[state.context].push_back(state);
  ranges_[{}];
  // Later statements are translated first, and outer contexts have the lower ids.
  for (const ContextId id : llvm::reverse(thread_.contexts)) {
    if (under.count(id) == 0 && ranges_.count(id) == 0) continue;
    ranges_[id];
    ranges_[program_.contexts[id].outer].inner.push_back(id);
  }

  states_.emplace_back();
  for (std::vector<std::pair<ContextId, bool>> pending{{{}, false}}; !pending.empty();) {
    const auto [id, isDone] = pending.back();
    pending.pop_back();
    Range& range = ranges_[id];
    range.end = static_cast<std::uint32_t>(states_.size());
    if (isDone) continue;
    range.first = range.end;
    for (const State& state : under[id]) {
      numbers_[state] = static_cast<std::uint32_t>(states_.size());
      states_.push_back(state);
    }
    range.endOfOwn = static_cast<std::uint32_t>(states_.size());
    pending.emplace_back(id, true);
    for (const ContextId inner : llvm::reverse(range.inner)) pending.emplace_back(inner, false);
  }
}

void States::name(const Sources& sources) {
  llvm::StringMap<unsigned> taken;
  names_.emplace_back(isMain_ ? "unborn" : "ended");
  for (const State& state : llvm::drop_begin(states_)) {
    const Equation& equation = program_[state.equation];
    std::string name = "before";
    if (equation.as<Await>() != nullptr) name = isHalted(state) ? "halt" : "await";
    if (equation.as<Join>() != nullptr) name = "join";
    if (state.kind != State::Resumes) name = state.kind == State::Sleeps ? "pause" : "choice";
    name = equation.where.known()
               ? name + std::to_string(sources[equation.where.file].lineNumber(equation.where.offset))
               : "ending";
    const unsigned earlier = taken[name]++;
    names_.push_back(earlier == 0 ? name : name + "_" + std::to_string(earlier + 1));
  }
  if (isMain_) names_.emplace_back("ended");
}

ContextId States::commonPart(ContextId a, ContextId b) const {
  while (a != b && a && b) {
    ContextId& deeper = program_.contexts[a].depth > program_.contexts[b].depth ? a : b;
    deeper = program_.contexts[deeper].outer;
  }
  return a == b ? a : ContextId{};
}

/// A thread may leave a `when`, change what its condition reads, and come under it again within the instant.
/// A signal that is made anew needs no care: the first way to the `when` leads past that step too.
ContextId States::stillOpenAfter(const Term& term, ContextId open) const {
  llvm::SmallVector<VariableId> changed;
  for (const Binding& binding : bindingsOf(term)) changed.push_back(binding.variable);
  if (const auto* loop = std::get_if<Iterate>(&term)) changed.push_back(loop->counter);
  if (const auto* assign = std::get_if<Assign>(&term); assign != nullptr && assign->place)
    changed.push_back(program_.operands.rootOf(assign->place));
  if (changed.empty()) return open;

  const auto isChanged = [&](VariableId id) { return llvm::is_contained(changed, id); };
  for (ContextId id = open; program_.isGuarded(id); id = program_.contexts[id].outer) {
    const Context& context = program_.contexts[id];
    if (context.isGuard() && program_.operands.readsAny(context.cond, isChanged)) open = context.outer;
  }
  return open;
}

void States::traceGuards() {
  if (llvm::none_of(thread_.contexts, [&](ContextId id) { return program_.contexts[id].isGuard(); })) return;
  std::vector<std::pair<EquationId, ContextId>> pending;
  for (const State& state : llvm::drop_begin(states_)) pending.emplace_back(state.equation, state.context);
  while (!pending.empty()) {
    auto [id, open] = pending.back();
    pending.pop_back();
    const auto [entry, isNew] = open_.emplace(id, open);
    const ContextId before = std::exchange(entry->second, commonPart(entry->second, open));
    if (!isNew && before == entry->second) continue;
    const ContextId known = stillOpenAfter(program_[id].term, entry->second);
    const auto goOn = [&](EquationId next) { pending.emplace_back(next, known); };
    match(
        program_[id].term, [&](const Present& t) { goOn(t.then); },
        [&](const Await& t) { pending.emplace_back(t.next, t.context); },
        [&](const Sleep& t) { pending.emplace_back(t.next, t.context); },
        [&, at = id](const auto&) { TermVisitor{goOn}(program_[at].term); });
  }
}

std::vector<ContextId> States::guardsToTest(EquationId await) const {
  const ContextId context = program_[await].as<Await>()->context;
  const auto found = open_.find(await);
  const ContextId known = found == open_.end() ? context : commonPart(found->second, context);
  std::vector<ContextId> guards;
  for (ContextId id = context; id != known && program_.isGuarded(id); id = program_.contexts[id].outer)
    if (program_.contexts[id].isGuard()) guards.insert(guards.begin(), id);
  return guards;
}

} // namespace slc::codegen
