#include "codegen/scheduler/adaptation.hpp"

#include "cps/aliases.hpp"
#include "cps/flow.hpp"
#include "cps/threads.hpp"

namespace slc::codegen {
namespace {

using namespace cps;

/// In the core a branch has a copy of its parent's stack. Without the watches of that copy, most branches
/// wait for one thing, which takes no ticket, and pause without a look at the end of the instant.
class Detacher {
public:
  explicit Detacher(Program& program)
      : program_(program), inherited_(program.variables.size()),
        owners_(program, [&](EquationId spawn) { return labelOf(program[spawn].as<Spawn>()->join); }) {
    Store<ContextId, bool> watched;
    for (const Context& context : program.contexts)
      watched.add(!context.isGuard() || (context.outer && watched[context.outer]));
    for (const Equation& equation : program.equations) {
      const auto* join = equation.as<Join>();
      if (join != nullptr && join->context && watched[join->context])
        inherited_[join->join] = program.contexts[join->context].depth;
    }
    keepBranchesThatShareCode();
  }

  Store<EquationId, VariableId> run() {
    Store<EquationId, VariableId> dependsOn(program_.equations.size());
    for (const EquationId id : layOut(program_)) {
      if (id == Program::stop || owners_[id] == ThreadLabels::first || owners_[id] == ThreadLabels::several)
        continue;
      const VariableId join{owners_[id].index - 1};
      if (inherited_[join] == 0) continue;
      dependsOn[id] = join;
      const auto detach = [&](ContextId& context) { context = withoutWatches(context, inherited_[join]); };
      TermVisitor{nullptr, nullptr, detach}(program_.equations[id].term);
    }
    return dependsOn;
  }

private:
  static ThreadLabels::Label labelOf(VariableId join) {
    return join ? ThreadLabels::Label{join.index + 1} : ThreadLabels::first;
  }

  /// Code that the optimiser has merged with another thread's cannot know its join.
  void keepBranchesThatShareCode() {
    std::vector<Graph::Node> shared;
    for (const EquationId id : program_.equations.ids())
      if (id != Program::stop && owners_[id] == ThreadLabels::several) shared.push_back(Flow::node(id));
    const llvm::BitVector shares =
        Flow(program_, Flow::Edges::OwnThread).graph().reversed().reachableFrom(shared);
    for (const Equation& equation : program_.equations)
      if (const auto* spawn = equation.as<Spawn>();
          spawn != nullptr && spawn->join && shares[spawn->child.index])
        inherited_[spawn->join] = 0;
  }

  /// The stack without the watches among its outermost `depth` entries.
  ContextId withoutWatches(ContextId context, std::uint32_t depth) {
    const auto key = [&](ContextId id) {
      return std::pair(id, std::min(depth, program_.contexts[id].depth));
    };
    std::vector<ContextId> missing;
    for (; context && copies_.count(key(context)) == 0; context = program_.contexts[context].outer)
      missing.push_back(context);
    ContextId copy = context ? copies_[key(context)] : ContextId{};
    for (const ContextId original : llvm::reverse(missing)) {
      const Context entry = program_.contexts[original];
      if (entry.isGuard() || entry.depth > depth)
        copy = program_.push(copy, entry.cond, entry.handler, entry.where);
      copies_[key(original)] = copy;
    }
    return copy;
  }

  Program& program_;
  /// For each join whose branches are detached, the depth of its parent's stack.
  Store<VariableId, std::uint32_t> inherited_;
  const ThreadLabels owners_;
  std::map<std::pair<ContextId, std::uint32_t>, ContextId> copies_;
};

/// A thread that waits for `a and b` wakes whenever `a` comes. One that waits for a signal that stands for
/// the two wakes when it can go on.
class Sensor {
public:
  explicit Sensor(Program& program)
      : program_(program), operands_(program.operands), classOf_(program),
        emitted_(classOf_.size()), sensedId_{program.interface.globals.size()} {
    for (const Equation& equation : program.equations)
      if (const auto* emit = equation.as<Emit>()) emitted_.set(classOf_[emit->signal]);
  }

  std::vector<CondId> run() {
    for (const EquationId id : layOut(program_)) {
      Term& term = program_.equations[id].term;
      if (auto* await = std::get_if<Await>(&term)) await->cond = replaced(await->cond);
      if (auto* present = std::get_if<Present>(&term)) present->cond = replaced(present->cond);
    }
    for (Context& context : program_.contexts) context.cond = replaced(context.cond);
    if (!sensed_.empty()) {
      program_.interface.globals.add(
          {Adaptation::sensedName, Direction::Input, true, static_cast<std::uint32_t>(sensed_.size())});
      program_.interface.layOut();
    }
    return sensed_;
  }

private:
  /// Each is paid for in every instant.
  static constexpr std::size_t mostSensed = 24;
  static constexpr std::size_t largestSensed = 64;

  bool isGiven(const SignalRef& ref) const {
    return ref.global && ref.global != sensedId_ &&
           program_.interface.globals[ref.global].direction == Direction::Input && !emitted_[classOf_[ref]] &&
           (!ref.index || operands_.constant(ref.index));
  }

  bool readsOnlyInputs(CondId cond) const {
    bool only = true;
    std::size_t size = 0;
    operands_.forEachSignal(cond,
                            [&](const SignalRef& ref) { only &= isGiven(ref) && ++size <= largestSensed; });
    operands_.forEachPart(cond, [&](const Value& part) {
      const bool readsSignal = part.kind == Value::Held || part.kind == Value::Current;
      only &=
          !part.variable && !part.number && (!readsSignal || isGiven(part.signal)) && ++size <= largestSensed;
    });
    return only;
  }

  bool isWorthSensing(CondId id) const {
    const Cond& cond = operands_[id];
    return cond.kind == Cond::Not ? isWorthSensing(cond.operands[0]) : cond.kind > Cond::Not;
  }

  CondId signalFor(CondId cond) {
    const auto number = static_cast<std::size_t>(llvm::find(sensed_, cond) - sensed_.begin());
    if (!isWorthSensing(cond) || number == mostSensed) return cond;
    if (number == sensed_.size()) sensed_.push_back(cond);
    return operands_.signal({sensedId_, {}, operands_.number(static_cast<std::int32_t>(number))});
  }

  CondId replaced(CondId id) {
    if (readsOnlyInputs(id)) return signalFor(id);
    const Cond cond = operands_[id];
    if (cond.kind != Cond::And && cond.kind != Cond::Or) return id;
    std::vector<CondId> ofInputs;
    std::vector<CondId> others{CondId{}};
    for (const CondId operand : cond.operands) {
      if (readsOnlyInputs(operand))
        ofInputs.push_back(operand);
      else
        others.push_back(replaced(operand));
    }
    const CondId group = operands_.combination(cond.kind, ofInputs);
    // It comes first, since the others may read values that it has found present.
    others[0] = readsOnlyInputs(group) ? signalFor(group) : group;
    return operands_.combination(cond.kind, others);
  }

  Program& program_;
  Operands& operands_;
  const AliasClasses classOf_;
  llvm::BitVector emitted_;
  const GlobalId sensedId_;
  std::vector<CondId> sensed_;
};

} // namespace

Adaptation::Adaptation(const Program& original) : program(original) {
  sensed = Sensor(program).run();
  dependsOn = Detacher(program).run();
}

} // namespace slc::codegen
