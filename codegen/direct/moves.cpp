#include "codegen/direct/moves.hpp"

namespace slc::codegen {
namespace {

using namespace cps;
using State = States::State;
using Move = Moves::Move;

constexpr std::size_t mostSteps = 24;
constexpr std::size_t mostMoves = 128;
constexpr std::size_t mostEmissions = 3;

/// Whether the value of an emission may be worked out in every instant, and then dropped.
bool isCheap(const Program& program, const SignalCode& signals, const Emit& emit) {
  bool cheap = !emit.mayConflict && program.payloadOf(emit.signal).combiner == Combiner::None &&
               signals.isWord(emit.signal);
  program.operands.forEachPart(emit.value, [&](const Value& part) {
    const bool divides =
        part.kind == Value::Operate && (part.op == Operation::Divide || part.op == Operation::Remainder);
    cheap &= part.kind != Value::Call && part.kind != Value::Element && !divides;
  });
  return cheap;
}

template <class Item>
std::size_t placeIn(std::vector<Item>& items, const Item& item) {
  if (!llvm::is_contained(items, item)) items.push_back(item);
  return llvm::find(items, item) - items.begin();
}

class Tabulator {
public:
  Tabulator(const Unfolding& unfolding, const Schedule& schedule, const SignalCode& signals, ThreadId id,
            const States& states)
      : program_(unfolding.program), operands_(program_.operands), schedule_(schedule), signals_(signals),
        thread_(unfolding.threads[id]), states_(states) {}

  std::optional<Moves> run() {
    if (thread_.code.size() > mostSteps ||
        !llvm::all_of(thread_.code, [&](EquationId id) { return take(id); }))
      return std::nullopt;
    for (const ContextId id : thread_.contexts) {
      const Context& entry = program_.contexts[id];
      atEnd_.push_back(entry.cond);
      if (entry.isGuard()) during_.push_back(entry.cond);
    }
    if (result_.emissions.size() > mostEmissions ||
        llvm::any_of(during_, [&](CondId id) { return mayEmit(id); }))
      return std::nullopt;

    std::vector<CondId> all = during_;
    llvm::append_range(all, atEnd_);
    result_.running.questions = questionsFor(all);
    if (!llvm::all_of(atEnd_, [&](CondId id) { return isSettled(id); }) || !fits(result_.running)) {
      result_.running.questions = questionsFor(during_);
      result_.ending = {questionsFor(atEnd_)};
    }
    // A timer alone is easy to predict.
    if (questionsFor(all).empty()) return std::nullopt;
    if (!fits(result_.running) || (result_.ending && !fits(*result_.ending))) return std::nullopt;
    fill(result_.running, [&](Move& move) {
      runFrom(move);
      if (!result_.ending) endFrom(move);
    });
    if (result_.ending) fill(*result_.ending, [&](Move& move) { endFrom(move); });
    return std::move(result_);
  }

private:
  // What the thread asks and does

  /// False if no table can hold the step.
  bool take(EquationId id) {
    const auto ask = [](std::vector<CondId>& conds, CondId cond) {
      conds.push_back(cond);
      return true;
    };
    return schedule_.launch.count(id) == 0 &&
           match(
               program_[id].term, [](const Jump& t) { return t.bindings.empty(); },
               [&](const Await& t) { return ask(during_, t.cond); },
               [&](const Present& t) { return ask(during_, t.cond); },
               [&](const Ite& t) { return ask(atEnd_, t.cond); },
               [&](const Sleep& t) {
                 result_.running.asksTimer = true;
                 return !t.value && operands_.constant(t.count);
               },
               [&](const Emit& t) {
                 Moves::Emission& emission = result_.emissions[placeOf(t)];
                 if (t.value) placeIn(emission.values, t.value);
                 return !t.value || isCheap(program_, signals_, t);
               },
               [](const auto&) { return false; });
  }

  std::size_t placeOf(const Emit& emit) {
    const std::size_t place = placeIn(emitted_, emit.signal);
    if (place == result_.emissions.size()) result_.emissions.push_back({emit.signal, {}});
    return place;
  }

  bool anySignal(CondId id, llvm::function_ref<bool(const SignalRef&)> wanted) const {
    bool found = false;
    operands_.forEachSignal(id, [&](const SignalRef& ref) { found |= wanted(ref); });
    return found;
  }
  /// Whether the thread itself may change the answer.
  bool mayEmit(CondId id) const {
    return anySignal(id, [&](const SignalRef& ref) {
      return llvm::any_of(emitted_, [&](const SignalRef& own) {
        return !ref.global || !own.global || ref.global == own.global;
      });
    });
  }
  /// Whether the answer cannot change once the thread is run: all that it awaits is emitted before.
  bool isSettled(CondId id) const {
    return !anySignal(id, [&](const SignalRef& ref) {
      const auto isAwaited = [&](CondId each) {
        return anySignal(each, [&](const SignalRef& other) { return other == ref; });
      };
      return !llvm::any_of(during_, isAwaited) && (!ref.global || schedule_.isEmitted[ref.global]);
    });
  }

  /// The conditions themselves or their signals, whichever are fewer.
  std::vector<CondId> questionsFor(llvm::ArrayRef<CondId> conds) const {
    std::vector<CondId> wholes;
    std::vector<CondId> parts;
    for (CondId id : conds) {
      if (operands_[id].kind == Cond::Not) id = operands_[id].operands[0];
      if (id == Operands::never || id == Operands::always) continue;
      placeIn(wholes, id);
      split(id, parts);
    }
    return parts.size() <= wholes.size() ? parts : wholes;
  }
  void split(CondId id, std::vector<CondId>& parts) const {
    if (operands_[id].operands.empty() || operands_.hasTest(id))
      placeIn(parts, id);
    else
      for (const CondId operand : operands_[id].operands) split(operand, parts);
  }

  bool fits(const Moves::Table& table) const {
    return table.questions.size() < llvm::Log2_64(mostMoves) &&
           states_.all().size() * table.letters() <= mostMoves;
  }

  // Its moves

  void fill(Moves::Table& table, llvm::function_ref<void(Move&)> make) {
    table_ = &table;
    for (std::uint32_t state = 0; state < states_.all().size(); ++state) {
      for (letter_ = 0; letter_ < table.letters(); ++letter_) {
        Move& move = table.moves.emplace_back(Move{state});
        move.emits.resize(emitted_.size());
        make(move);
      }
    }
  }

  bool holds(CondId id) const {
    if (const auto found = llvm::find(table_->questions, id); found != table_->questions.end())
      return (letter_ >> (found - table_->questions.begin()) & 1) != 0;
    const Cond& cond = operands_[id];
    const auto holding =
        static_cast<std::size_t>(llvm::count_if(cond.operands, [&](CondId each) { return holds(each); }));
    switch (cond.kind) {
    case Cond::Not: return holding == 0;
    case Cond::Xor: return holding % 2 != 0;
    case Cond::Or:
    case Cond::False: return holding != 0;
    default: return holding == cond.operands.size();
    }
  }

  bool guardsHold(ContextId context) const {
    return llvm::all_of(program_.stack(context), [&](ContextId id) {
      return !program_.contexts[id].isGuard() || holds(program_.contexts[id].cond);
    });
  }

  void runFrom(Move& move) {
    const State& state = states_.all()[move.next];
    if (move.next == 0 || state.kind == State::Chooses || !guardsHold(state.context)) return;
    EquationId at = state.equation;
    if (state.kind == State::Sleeps) {
      move.ticks = true;
      if (letter_ < table_->letters() / 2) return;
      at = program_[at].as<Sleep>()->next;
    }
    // The gates allow no way back to a step within an instant.
    for (EquationId next; at != Program::stop && (next = stepAt(at, move));) at = next;
    move.next = at == Program::stop ? 0 : states_.blockedAt(at);
  }

  /// None if the thread blocks there.
  EquationId stepAt(EquationId id, Move& move) {
    return match(
        program_[id].term, [](const Jump& t) { return t.next; },
        [&](const Await& t) { return guardsHold(t.context) && holds(t.cond) ? t.next : EquationId{}; },
        [&](const Present& t) { return holds(t.cond) ? t.then : EquationId{}; },
        [&](const Sleep& t) {
          move.winds = *operands_.constant(t.count);
          return EquationId{};
        },
        [&](const Emit& t) {
          const std::size_t place = placeOf(t);
          move.emits[place] = 1 + (t.value ? placeIn(result_.emissions[place].values, t.value) : 0);
          return t.next;
        },
        [](const auto&) -> EquationId { llvm_unreachable("no table holds such a step"); });
  }

  void endFrom(Move& move) const {
    const State& state = states_.all()[move.next];
    for (const ContextId id : program_.stack(state.context)) {
      const Context& entry = program_.contexts[id];
      if (holds(entry.cond) == entry.isGuard()) continue;
      if (!entry.isGuard()) move.next = states_.goingOnAt(entry.handler);
      return;
    }
    if (state.kind != State::Chooses) return;
    EquationId later = program_[state.equation].as<Present>()->later;
    while (const auto* ite = program_[later].as<Ite>()) later = holds(ite->cond) ? ite->yes : ite->no;
    move.next = states_.goingOnAt(later);
  }

  const Program& program_;
  const Operands& operands_;
  const Schedule& schedule_;
  const SignalCode& signals_;
  const Thread& thread_;
  const States& states_;
  Moves result_;
  std::vector<SignalRef> emitted_;
  std::vector<CondId> during_;
  std::vector<CondId> atEnd_;
  const Moves::Table* table_ = nullptr;
  std::uint32_t letter_ = 0;
};

} // namespace

std::optional<Moves> tabulate(const Unfolding& unfolding, const Schedule& schedule, const SignalCode& signals,
                              ThreadId id, const States& states) {
  const bool runsOnce = !schedule.runsAgain[id] && schedule.retries[id].waits.empty();
  if (id == Unfolding::main || !runsOnce || states.all().size() <= 2) return std::nullopt;
  return Tabulator(unfolding, schedule, signals, id, states).run();
}

} // namespace slc::codegen
