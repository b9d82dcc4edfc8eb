#include "codegen/direct/word_code.hpp"

#include "frontend/graph.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

using namespace cps;
using State = States::State;

/// For each distance from a replica's bit to that of its signal, the replicas that have it.
using Wiring = std::map<std::int32_t, std::uint32_t>;

template <class Operand>
bool varies(const Plan& plan, const Operand& operand, const Lane& lane) {
  return plan.program.operands.reads(operand, lane.variable);
}

/// For a signal that differs between the replicas; none if they are not wired simply.
std::optional<Wiring> wiringOf(const Plan& plan, const SignalRef& ref, const Lane& lane) {
  constexpr std::size_t mostDistances = 3;
  const Operands& operands = plan.program.operands;
  if (!ref.global || !plan.signals.wordOf(ref.global) ||
      operands.readsAny(ref, [&](VariableId id) { return id != lane.variable; }))
    return std::nullopt;
  Wiring wiring;
  for (std::uint32_t bit = 0; bit < lane.count; ++bit) {
    const std::int32_t index =
        operands.evaluate(ref.index, [&](VariableId) { return lane.low + static_cast<std::int32_t>(bit); });
    // A replica that is never started may have any index.
    if (static_cast<std::uint32_t>(index) >= plan.program.interface.globals[ref.global].size) continue;
    wiring[static_cast<std::int32_t>(plan.signals.firstBitOf(ref.global) + index - bit)] |= 1U << bit;
  }
  if (wiring.size() > mostDistances) return std::nullopt;
  return wiring;
}

/// The steps that take no time lead from one equation to the next.
Graph stepsOf(const Program& program, const Thread& thread) {
  Graph steps(thread.code.size());
  for (const EquationId id : thread.code)
    for (const EquationId next : sequelsInInstant(program[id].term))
      if (next != Program::stop)
        steps.addEdge(id.index - thread.code[0].index, next.index - thread.code[0].index);
  return steps;
}

std::string shifted(const std::string& word, std::int32_t up) {
  if (up == 0) return word;
  return "(" + word + (up > 0 ? " << " : " >> ") + std::to_string(std::abs(up)) + ")";
}

class WordWriter {
public:
  WordWriter(Writer& out, Plan& plan, ThreadId id)
      : out_(out), plan_(plan), program_(plan.program), id_(id), thread_(plan.thread(id)),
        lane_(thread_.lanes.back()), states_(plan[id].states), scope_(plan, id) {}

  void define() {
    scope_.defineFunction(out_, "void", "run", [&] { writeRun(); });
    if (hasEnding(plan_, id_)) scope_.defineFunction(out_, "void", "end", [&] { writeEnding(); });
    scope_.defineFunction(out_, "void", "rest", [&] { writeRest(); });
  }

private:
  std::uint32_t stateCount() const { return static_cast<std::uint32_t>(states_.all().size()); }
  std::string in(std::uint32_t state) const { return "self.in_" + states_.nameOf(state); }
  std::string later(std::uint32_t state) const {
    return isEnteredLater(plan_, id_, state) ? "self.to_" + states_.nameOf(state) : in(state);
  }
  static std::string at(EquationId id) { return "at" + std::to_string(id.index); }
  void declare(const std::string& name, const std::string& value) {
    out_.line("uint32_t " + name + " = " + value + ";");
  }
  void add(const std::string& word, const std::string& replicas) {
    if (!plan_[id_].isSteady) out_.line("sl::include(" + word + ", " + replicas + ");");
  }
  void remove(const std::string& word, const std::string& replicas) {
    if (!plan_[id_].isSteady) out_.line("sl::exclude(" + word + ", " + replicas + ");");
  }

  // Conditions, as the replicas for which they hold; bits above the replicas mean nothing

  std::string holds(CondId id) const {
    const Cond& cond = program_.operands[id];
    const bool isWhole = cond.operands.empty() || program_.operands.hasTest(id) || plan_.favoursSize;
    if (isWhole && !varies(plan_, id, lane_)) return "sl::allIf(" + scope_.test(id) + ")";
    std::vector<std::string> parts;
    for (const CondId operand : cond.operands) parts.push_back(holds(operand));
    switch (cond.kind) {
    case Cond::Not: return "~" + parts[0];
    case Cond::And: return "(" + llvm::join(parts, " & ") + ")";
    case Cond::Or: return "(" + llvm::join(parts, " | ") + ")";
    case Cond::Xor: return "(" + llvm::join(parts, " ^ ") + ")";
    default: break;
    }
    const Wiring wiring = *wiringOf(plan_, cond.signal, lane_);
    for (const auto& [distance, replicas] : wiring)
      parts.push_back(shifted(*plan_.signals.wordOf(cond.signal.global), -distance) +
                      (wiring.size() == 1 ? "" : " & " + hex(replicas)));
    if (wiring.size() > 1) return "((" + llvm::join(parts, ") | (") + "))";
    return parts.empty() ? "sl::allIf(false)" : parts[0];
  }

  /// `replicas`, but only those whose guards hold.
  std::string unfrozen(std::string replicas, ContextId context) const {
    for (const ContextId id : program_.stack(context))
      if (program_.contexts[id].isGuard()) replicas += " & " + holds(program_.contexts[id].cond);
    return replicas;
  }

  // During an instant

  void writeRun() {
    for (const EquationId id : thread_.code)
      if (program_[id].as<Ite>() == nullptr) declare(at(id), "0");
    for (std::uint32_t number = 1; number < stateCount(); ++number) resume(number);
    const std::vector<Graph::Node> order = stepsOf(program_, thread_).components().order;
    for (const Graph::Node node : llvm::reverse(order)) {
      const EquationId id = thread_.code[node];
      if (program_[id].as<Ite>() != nullptr) continue;
      out_.quoteSource(plan_.sources, program_[id].where);
      write(id);
    }
  }

  void goOn(EquationId next, const std::string& replicas) {
    if (next != Program::stop) out_.line(at(next) + " |= " + replicas + ";");
  }

  void resume(std::uint32_t number) {
    const State& state = states_.all()[number];
    const auto* present = program_[state.equation].as<Present>();
    const bool retries =
        plan_.schedule.runsAgain[id_] && present != nullptr && present->cond != Operands::never;
    if (states_.isHalted(state) || (state.kind == State::Chooses && !retries)) return;
    const std::string moving = "from_" + states_.nameOf(number);
    declare(moving, unfrozen(in(number), state.context));
    remove(in(number), moving);
    if (state.kind != State::Sleeps) return goOn(state.equation, moving);
    declare("due_" + states_.nameOf(number), "sl::tick(self.timer, " + moving + ")");
    add(later(number), moving + " & ~due_" + states_.nameOf(number));
    goOn(program_[state.equation].as<Sleep>()->next, "due_" + states_.nameOf(number));
  }

  void write(EquationId id) {
    const std::string here = at(id);
    const auto split = [&](CondId cond, ContextId guards, EquationId next, const std::string& blocked) {
      if (cond == Operands::never) return add(blocked, here);
      declare("past" + std::to_string(id.index),
              unfrozen(here + (cond == Operands::always ? "" : " & " + holds(cond)), guards));
      goOn(next, "past" + std::to_string(id.index));
      add(blocked, here + " & ~past" + std::to_string(id.index));
    };
    match(
        program_[id].term, [&](const Jump& t) { goOn(t.next, here); },
        [&](const Emit& t) {
          emit(id, t.signal);
          goOn(t.next, here);
        },
        [&](const Await& t) { split(t.cond, t.context, t.next, in(states_.blockedAt(id))); },
        [&](const Present& t) {
          split(t.cond, {}, t.then,
                states_.chooses(id) ? in(states_.blockedAt(id)) : later(states_.blockedAt(id)));
        },
        [&](const Sleep& t) {
          out_.line("sl::wind(self.timer, " + here + ", " +
                    llvm::Twine(*program_.operands.constant(t.count) - 1) + ");");
          add(later(states_.blockedAt(id)), here);
        },
        [](const auto&) { llvm_unreachable("such a thread is not put into words"); });
  }

  void emit(EquationId id, const SignalRef& ref) {
    const bool restarts = plan_.schedule.restarting.count(id) != 0;
    if (!varies(plan_, ref, lane_)) {
      if (restarts) out_.line("if (" + at(id) + " != 0 && !" + plan_.signals.has(ref, scope_) + ") ++news;");
      return out_.line(plan_.signals.emitIf(at(id) + " != 0", ref, scope_));
    }
    const Wiring wiring = *wiringOf(plan_, ref, lane_);
    const std::string word = *plan_.signals.wordOf(ref.global);
    for (const auto& [distance, replicas] : wiring) {
      const std::string bits =
          shifted(wiring.size() == 1 ? at(id) : "(" + at(id) + " & " + hex(replicas) + ")", distance);
      if (restarts) out_.line("if ((" + bits + " & ~" + word + ") != 0) ++news;");
      out_.line(word + " |= " + bits + ";");
    }
  }

  // At its end

  std::string allUnder(ContextId id) const {
    std::vector<std::string> words;
    for (std::uint32_t state = states_.rangeOf(id).first; state < states_.rangeOf(id).end; ++state)
      words.push_back(in(state));
    return "uint32_t(" + llvm::join(words, " | ") + ")";
  }
  /// The replicas that no entry of the stack freezes or aborts.
  static std::string unhindered(ContextId id) {
    return id ? "free" + std::to_string(id.index) : "sl::allIf(true)";
  }

  /// Declares those, and for each watch the replicas that it aborts. Calls `fire` with them.
  void readStacks(llvm::function_ref<void(ContextId, const std::string&)> fire) {
    for (const ContextId id : thread_.contexts) {
      if (!states_.isInhabited(id)) continue;
      const Context& entry = program_.contexts[id];
      const std::string outer = entry.outer ? unhindered(entry.outer) + " & " : "";
      out_.quoteSource(plan_.sources, entry.where);
      declare(unhindered(id), outer + (entry.isGuard() ? "" : "~") + holds(entry.cond));
      if (entry.isGuard()) continue;
      declare("fired" + std::to_string(id.index), outer + "~" + unhindered(id) + " & " + allUnder(id));
      fire(id, "fired" + std::to_string(id.index));
    }
  }

  void writeEnding() {
    for (std::uint32_t state = 1; state < stateCount(); ++state) {
      if (later(state) == in(state)) continue;
      add(in(state), later(state));
      out_.line(later(state) + " = 0;");
    }
    // Replicas are put into their new states last, so that no watch there sees them.
    std::vector<std::pair<EquationId, std::string>> moves;
    readStacks([&](ContextId id, const std::string& fired) {
      for (std::uint32_t state = states_.rangeOf(id).first; state < states_.rangeOf(id).end; ++state)
        remove(in(state), fired);
      moves.emplace_back(program_.contexts[id].handler, fired);
    });
    for (std::uint32_t state = 1; state < stateCount(); ++state) {
      if (states_.all()[state].kind != State::Chooses) continue;
      const std::string rest = "rest_" + states_.nameOf(state);
      declare(rest, in(state));
      out_.line(in(state) + " = 0;");
      EquationId next = program_[states_.all()[state].equation].as<Present>()->later;
      for (; const auto* ite = program_[next].as<Ite>(); next = ite->no) {
        const std::string chosen =
            moves.emplace_back(ite->yes, "chosen" + std::to_string(moves.size())).second;
        declare(chosen, rest + " & " + holds(ite->cond));
        out_.line(rest + " &= ~" + chosen + ";");
      }
      moves.emplace_back(next, rest);
    }
    for (const auto& [next, replicas] : moves)
      if (const std::uint32_t state = states_.goingOnAt(next); state != 0) add(in(state), replicas);
  }

  void writeRest() {
    readStacks([&](ContextId, const std::string& fired) { out_.line("if (" + fired + " != 0) idle = 0;"); });
    for (std::uint32_t number = 1; number < stateCount(); ++number) {
      const State& state = states_.all()[number];
      if (state.kind == State::Chooses || states_.isHalted(state)) continue;
      const std::string replicas = in(number) + " & " + unhindered(state.context);
      const auto* await = program_[state.equation].as<Await>();
      const bool waitsHere = await != nullptr && await->context == state.context;
      if (state.kind == State::Sleeps)
        out_.line("sl::rest(self.timer, " + replicas + ", skipped, idle);");
      else
        out_.line("if ((" + replicas + (waitsHere ? " & " + holds(await->cond) : "") + ") != 0) idle = 0;");
    }
  }

  Writer& out_;
  Plan& plan_;
  const Program& program_;
  const ThreadId id_;
  const Thread& thread_;
  const Lane lane_;
  const States& states_;
  const ThreadScope scope_;
};

bool isWorthWords(const Plan& plan, ThreadId id) {
  constexpr std::uint32_t fewestReplicas = 3;
  constexpr std::size_t mostStates = 12;
  const Thread& thread = plan.thread(id);
  const std::size_t states = plan[id].states.all().size() - 1;
  if (thread.ownLanes().empty() || plan.hasLaunch(id) || thread.code.empty()) return false;
  return states > 0 && states <= mostStates && thread.lanes.back().count >= fewestReplicas &&
         thread.lanes.back().count <= 32;
}

std::string bitFor(const Plan& plan, ThreadId id, const std::string& lane) {
  return offsetIn(plan.thread(id).lanes.back(), lane);
}

} // namespace

bool fitsInWords(const Plan& plan, ThreadId id) {
  const Thread& thread = plan.thread(id);
  const Program& program = plan.program;
  if (!isWorthWords(plan, id)) return false;
  const Lane lane = thread.lanes.back();

  // All but its last lane is the same for all replicas in a word, and so is what its parent has.
  const auto isOwn = [&](VariableId variable) {
    return plan.unfolding.ownerOf.at(variable) == id &&
           llvm::none_of(thread.lanes, [&](const Lane& each) { return each.variable == variable; });
  };
  bool fits =
      llvm::none_of(plan.liveness[thread.start], [&](Parameter each) { return isOwn(each.variable); });
  const auto signal = [&](const SignalRef& ref) {
    fits = fits && (!varies(plan, ref, lane) || wiringOf(plan, ref, lane));
  };
  const auto cond = [&](CondId each) {
    program.operands.forEachSignal(each, signal);
    program.operands.forEachPart(each, [&](const Value& part) {
      fits &= !varies(plan, part.signal, lane) && !(part.number && varies(plan, part.number, lane));
    });
  };
  for (const ContextId context : thread.contexts) cond(program.contexts[context].cond);
  for (const EquationId step : thread.code) {
    TermVisitor{nullptr, nullptr, nullptr, cond, nullptr, signal}(program[step].term);
    fits &= match(
        program[step].term, [](const Jump& t) { return t.bindings.empty(); },
        [](const Emit& t) { return !t.value; },
        [&](const Sleep& t) { return !t.value && program.operands.constant(t.count); },
        [](const Await&) { return true; }, [](const Present&) { return true; },
        [](const Ite&) { return true; }, [](const auto&) { return false; });
  }
  return fits && stepsOf(program, thread).components().cyclic.none();
}

bool isEnteredLater(const Plan& plan, ThreadId id, std::uint32_t state) {
  return plan.schedule.runsAgain[id] && llvm::any_of(plan.thread(id).code, [&](EquationId step) {
           const auto* present = plan.program[step].as<Present>();
           const bool pauses = present != nullptr ? !plan[id].states.chooses(step)
                                                  : plan.program[step].as<Sleep>() != nullptr;
           return pauses && plan[id].states.blockedAt(step) == state;
         });
}

void defineWords(Writer& out, Plan& plan, ThreadId id) { WordWriter(out, plan, id).define(); }

std::string startInWords(const Plan& plan, ThreadId id, const std::string& record, const std::string& lane,
                         std::uint32_t state) {
  return "sl::include(" + record + ".in_" + plan[id].states.nameOf(state) + ", bitOf(" +
         bitFor(plan, id, lane) + "));";
}

std::string startInWords(const Plan& plan, ThreadId id, const std::string& record, const std::string& lane,
                         const std::string& bound, std::uint32_t state) {
  return "sl::include(" + record + ".in_" + plan[id].states.nameOf(state) + ", sl::replicasFrom(" +
         bitFor(plan, id, lane) + ", " + bitFor(plan, id, bound) + "));";
}

std::string anyInWords(const Plan& plan, ThreadId id, const std::string& record) {
  std::vector<std::string> words;
  for (std::uint32_t state = 1; state < plan[id].states.all().size(); ++state) {
    words.push_back(record + ".in_" + plan[id].states.nameOf(state));
    if (isEnteredLater(plan, id, state)) words.push_back(record + ".to_" + plan[id].states.nameOf(state));
  }
  return "(" + llvm::join(words, " | ") + ")";
}

} // namespace slc::codegen
