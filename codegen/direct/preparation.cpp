#include "codegen/direct/preparation.hpp"

#include "cps/liveness.hpp"
#include "cps/optimise.hpp"

#include <set>

namespace slc::codegen {
namespace {

using namespace cps;

class Mover {
public:
  explicit Mover(Program& program)
      : program_(program), liveness_(program), entries_(program.equations.size()) {
    for (const Equation& equation : program.equations)
      for (const EquationId next : successorsOf(equation.term)) ++entries_[next];
    for (const Context& context : program.contexts)
      if (context.handler) ++entries_[context.handler];
  }

  /// Whether it has moved any steps.
  bool moveBefore(EquationId id) {
    const auto* found = program_[id].as<Present>();
    if (found == nullptr || found->cond != Operands::never) return false;
    Present pause = *found;
    const auto* guards = program_[pause.later].as<Await>();
    const bool isGuarded =
        guards != nullptr && guards->cond == Operands::always && guards->context == pause.context;
    const EquationId first = isGuarded ? guards->next : pause.later;
    if (isGuarded && entries_[pause.later] > 1) return false;

    std::map<EquationId, EquationId> copies;
    pause.later = gather(first, pause.context, copies);
    if (!pause.later || copies.empty()) return false;
    for (auto& [step, copy] : copies) copy = program_.equations.add(Equation(program_[step]));
    const EquationId moved = program_.equations.add({pause, program_[id].where, program_[id].def});
    const auto redirect = [&](EquationId& next) { next = next == pause.later ? moved : copies.at(next); };
    for (const auto& [step, copy] : copies) TermVisitor{redirect}(program_.equations[copy].term);
    program_.equations[id].term = Jump{{}, copies.at(first)};
    return true;
  }

private:
  /// Lists the steps from `first` on, and gives the one `Await` to which they all lead; none if there is
  /// none.
  EquationId gather(EquationId first, ContextId context, std::map<EquationId, EquationId>& steps) const {
    constexpr std::size_t mostSteps = 6;
    EquationId wait;
    for (std::vector<EquationId> pending{first}; !pending.empty();) {
      const EquationId id = pending.back();
      pending.pop_back();
      if (id == wait || steps.count(id) != 0) continue;
      if (const auto* await = program_[id].as<Await>();
          !wait && await != nullptr && await->context == context) {
        wait = id;
        continue;
      }
      if (id.index >= entries_.size()) return {}; // It has just been moved here.
      // What others lead to would be there twice.
      const bool isShared = entries_[id] > 1 && program_[id].as<Jump>() == nullptr;
      if (isShared || !isUnseen(program_[id].term, context) || steps.size() == mostSteps) return {};
      steps[id] = {};
      llvm::append_range(pending, successorsOf(program_[id].term));
    }
    return wait;
  }

  /// Whether the step does the same an instant earlier, and an abortion in between cannot tell.
  bool isUnseen(const Term& term, ContextId context) const {
    bool readsSignal = false;
    const auto read = [&](ValueId value) {
      program_.operands.forEachPart(value,
                                    [&](const Value& part) { readsSignal |= part.kind == Value::Held; });
    };
    TermVisitor visitor;
    visitor.value = read;
    visitor(term);
    const auto isFree = [&](VariableId variable) { return !isSeenBy(context, variable); };
    return !readsSignal && !hasEffect(program_, term) &&
           match(
               term,
               [&](const Jump& t) {
                 return llvm::all_of(t.bindings, [&](const Binding& each) { return isFree(each.variable); });
               },
               [&](const Assign& t) { return t.place && isFree(program_.operands.rootOf(t.place)); },
               [&](const Iterate& t) { return isFree(t.counter); }, [](const Test&) { return true; },
               [](const If&) { return true; }, [](const auto&) { return false; });
  }

  bool isSeenBy(ContextId context, VariableId variable) const {
    bool isSeen = program_.variables[variable].kind == Variable::Cell;
    for (; context && !isSeen; context = program_.contexts[context].outer) {
      const Context& entry = program_.contexts[context];
      isSeen = (entry.handler && liveness_.isLive(entry.handler, variable)) ||
               program_.operands.reads(entry.cond, variable);
    }
    return isSeen;
  }

  Program& program_;
  const Liveness liveness_;
  /// How many steps and handlers lead to each equation that was there at first.
  Store<EquationId, std::uint32_t> entries_;
};

} // namespace

void removeEmptyJoins(Program& program) {
  std::set<VariableId> counted;
  for (const Equation& equation : program.equations)
    if (const auto* spawn = equation.as<Spawn>()) counted.insert(spawn->join);
  for (Equation& equation : program.equations)
    if (const auto* join = equation.as<Join>(); join != nullptr && counted.count(join->join) == 0)
      equation.term = Jump{{}, join->next};
}

void workAhead(Program& program) {
  Mover mover(program);
  bool moved = false;
  for (const EquationId id : program.equations.ids()) moved |= mover.moveBefore(id);
  if (moved) dropUnreachable(program);
}

} // namespace slc::codegen
