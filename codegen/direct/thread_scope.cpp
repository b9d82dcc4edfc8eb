#include "codegen/direct/thread_scope.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {

using namespace cps;

// Records and variables

std::string offsetIn(const Lane& lane, const std::string& value) {
  return lane.low == 0 ? value : asOperand(value) + " - (" + std::to_string(lane.low) + ")";
}

std::string ThreadScope::recordOf(ThreadId id, llvm::ArrayRef<std::string> lanes) const {
  const Thread& thread = plan_.thread(id);
  std::string text =
      (thread.join ? recordOf(thread.parent) + "." + plan_.homes.at(thread.join).name : "state") + ".th_" +
      thread.name;
  for (const auto& [lane, value] : llvm::zip(plan_.arrayLanes(id), lanes))
    text += "[" + offsetIn(lane, value) + "]";
  return text;
}

/// Of this thread, or of one of which it is a branch.
std::string ThreadScope::recordOf(ThreadId id) const {
  if (id == id_) return "self";
  std::vector<std::string> lanes;
  for (const Lane& lane : plan_.arrayLanes(id)) lanes.push_back(place(lane.variable));
  return recordOf(id, lanes);
}

std::string ThreadScope::place(VariableId id) const {
  const Home& home = plan_.homes.at(id);
  return home.isStored ? recordOf(plan_.unfolding.ownerOf.at(id)) + "." + home.name : home.name;
}

namespace {
TypeId declaredType(const Variable& variable) { return variable.type ? variable.type : Types::i32; }
} // namespace

std::string ThreadScope::variable(VariableId id) const {
  const TypeId type = declaredType(plan_.program.variables[id]);
  return plan_.homes.at(id).type == type ? place(id) : plan_.values.type(type) + "(" + place(id) + ")";
}

std::string ThreadScope::assignment(VariableId id, const std::string& value) const {
  return assignment(plan_.homes.at(id).isStored ? recordOf(plan_.unfolding.ownerOf.at(id)) : "", id, value);
}

std::string ThreadScope::assignment(const std::string& record, VariableId id,
                                    const std::string& value) const {
  const Home& home = plan_.homes.at(id);
  const bool fits = home.type == declaredType(plan_.program.variables[id]) ||
                    (value.size() <= 2 && llvm::all_of(value, llvm::isDigit));
  return (record.empty() ? "" : record + ".") + home.name + " = " +
         (fits ? value : plan_.values.type(home.type) + "(" + value + ")") + ";";
}

std::string ThreadScope::argument(const Binding& binding) const {
  return match(
      binding.value, [&](ExprId id) { return plan_.values.number(id, *this); },
      [&](ValueId id) { return plan_.values.value(id, *this); },
      [&](const SignalRef& ref) { return plan_.signals.argument(binding.variable, ref, *this); });
}

void ThreadScope::writeBindings(Writer& out, llvm::ArrayRef<Binding> bindings) const {
  const auto readsVariable = [&](const Binding& binding) {
    return match(binding.value, [&](const auto& operand) {
      return plan_.program.operands.readsAny(operand, [](VariableId) { return true; });
    });
  };
  if (bindings.empty() || llvm::none_of(bindings.drop_front(), readsVariable)) {
    for (const Binding& binding : bindings) out.line(assignment(binding.variable, argument(binding)));
    return;
  }
  out.block("", [&] {
    for (std::size_t i = 0; i < bindings.size(); ++i)
      out.line("const auto new" + llvm::Twine(i) + " = " + argument(bindings[i]) + ";");
    for (std::size_t i = 0; i < bindings.size(); ++i)
      out.line(assignment(bindings[i].variable, "new" + std::to_string(i)));
  });
}

std::string ThreadScope::test(CondId id) const {
  const Cond& cond = plan_.program.operands[id];
  std::vector<std::string> parts;
  for (const CondId operand : cond.operands) parts.push_back(test(operand));
  switch (cond.kind) {
  case Cond::False: return "false";
  case Cond::True: return "true";
  case Cond::Signal: return plan_.signals.has(cond.signal, *this);
  case Cond::Test: return plan_.values.operand(cond.value, *this);
  case Cond::Not: return "!" + parts[0];
  case Cond::And: return "(" + llvm::join(parts, " && ") + ")";
  case Cond::Or: return "(" + llvm::join(parts, " || ") + ")";
  case Cond::Xor: break;
  }
  return "((int(" + llvm::join(parts, ") ^ int(") + ")) != 0)";
}

// Functions

std::string ThreadScope::lanesFor(llvm::ArrayRef<Lane> lanes, llvm::StringRef type) const {
  std::vector<std::string> parts;
  for (const Lane& lane : lanes) parts.push_back(type.str() + place(lane.variable));
  return llvm::join(parts, ", ");
}

void ThreadScope::defineFunction(Writer& out, llvm::StringRef result, llvm::StringRef verb,
                                 llvm::function_ref<void()> body, llvm::StringRef more) const {
  std::string parameters = lanesFor(plan_.parameterLanes(id_), "int32_t ");
  parameters += (parameters.empty() || more.empty() ? "" : ", ") + more.str();
  std::vector<std::string> lanes;
  for (const Lane& lane : plan_.arrayLanes(id_)) lanes.push_back(place(lane.variable));
  out.line();
  out.block("SL_INLINE " + result + " " + verb + "_" + plan_.thread(id_).name + "(" + parameters + ")", [&] {
    out.line("auto& self = " + recordOf(id_, lanes) + ";");
    body();
  });
}

std::string ThreadScope::stateName(ThreadId id, std::uint32_t state) const {
  return "At_" + plan_.thread(id).name + "::" + plan_[id].states.nameOf(state);
}

std::string ThreadScope::stayIn(std::uint32_t state) const {
  return plan_[id_].isSteady ? "return;" : "{ self.pc = " + stateName(id_, state) + "; return; }";
}

std::string ThreadScope::isIn(std::uint32_t first, std::uint32_t end) const {
  if (plan_[id_].isSteady) return "";
  if (end - first == 1) return "self.pc == " + stateName(id_, first);
  return "self.pc >= " + stateName(id_, first) + " && self.pc <= " + stateName(id_, end - 1);
}

std::string ThreadScope::isUnderAnd(ContextId context, const std::string& test) const {
  const States::Range& range = plan_[id_].states.rangeOf(context);
  const std::string within = isIn(range.first, range.end);
  return within.empty() ? test : within + " && " + test;
}

std::string ThreadScope::argumentsFor(ThreadId id, llvm::ArrayRef<std::string> lanes) const {
  const Thread& thread = plan_.thread(id);
  std::string arguments = lanesFor(llvm::makeArrayRef(thread.lanes).take_front(thread.inheritedLanes));
  for (const std::string& lane : lanes) arguments += (arguments.empty() ? "" : ", ") + lane;
  return arguments;
}

void ThreadScope::forEachReplica(Writer& out, ThreadId id, ForReplica statement) const {
  std::string loops;
  std::vector<std::string> counters;
  for (const Lane& lane : plan_.arrayLanes(id)) {
    const std::string& k = counters.emplace_back("k" + std::to_string(counters.size()));
    loops += "for (int32_t " + k + " = " + std::to_string(lane.low) + "; " + k + " < " +
             std::to_string(std::int64_t{lane.low} + lane.count) + "; ++" + k + ") ";
  }
  out.line(loops + statement(recordOf(id, counters), argumentsFor(id, counters)));
}

void ThreadScope::writeCalls(Writer& out, llvm::StringRef verb, llvm::ArrayRef<ThreadId> threads,
                             llvm::function_ref<bool(ThreadId)> wanted) const {
  for (const ThreadId id : threads) {
    if (wanted && !wanted(id)) continue;
    // Words have no branches, and most of their shifts are then constants.
    if (plan_[id].isInWords && plan_.arrayLanes(id).size() == 1 && verb != "rest") out.line("SL_UNROLLED");
    forEachReplica(out, id, [&](const std::string&, const std::string& arguments) {
      return verb.str() + "_" + plan_.thread(id).name + "(" + arguments + ");";
    });
  }
}

void ThreadScope::writeRuns(Writer& out, const Schedule::Groups& groups) const {
  for (const Schedule::Group& group : groups) {
    if (group.repeats) {
      out.block("for (uint32_t seen = ~news; seen != news;)", [&] {
        out.line("seen = news;");
        writeCalls(out, "run", group.members);
      });
    } else {
      writeCalls(out, "run", group.members);
      writeCalls(out, "retry", group.retried);
    }
  }
}

bool hasEnding(const Plan& plan, ThreadId id) {
  const Thread& thread = plan.thread(id);
  if ((plan.schedule.runsAgain[id] && !plan[id].isSteady) ||
      llvm::any_of(thread.contexts, [&](ContextId each) { return !plan.program.contexts[each].isGuard(); }))
    return true;
  return llvm::any_of(llvm::drop_begin(plan[id].states.all()), [&](const States::State& state) {
    const auto* join = plan.program[state.equation].as<Join>();
    return state.kind == States::State::Chooses ||
           (join != nullptr && llvm::any_of(plan.unfolding.branchesOf.at(join->join),
                                            [&](ThreadId branch) { return hasEnding(plan, branch); }));
  });
}

} // namespace slc::codegen
