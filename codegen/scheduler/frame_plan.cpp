#include "codegen/scheduler/frame_plan.hpp"

#include "cps/flow.hpp"
#include "frontend/limits.hpp"

#include <llvm/Support/MathExtras.h>

#include <set>

namespace slc::codegen {
namespace {

using namespace cps;

/// Combines into each node's value those of all nodes that it leads to.
template <class Combine>
void accumulateBackwards(const Graph& graph, std::vector<std::uint32_t>& values, Combine combine) {
  const Graph::Components components = graph.components();
  std::vector<std::uint32_t> ofComponent(graph.size());
  for (const Graph::Node node : components.order) {
    std::uint32_t& total = ofComponent[components.of[node]];
    total = combine(total, values[node]);
    for (const Graph::Node next : graph.successors(node))
      total = combine(total, ofComponent[components.of[next]]);
  }
  for (Graph::Node node = 0; node < graph.size(); ++node) values[node] = ofComponent[components.of[node]];
}

} // namespace

bool looksAtEndOfInstant(const Program& program, const Term& term) {
  const auto* present = std::get_if<Present>(&term);
  return contextOf(term) || (present != nullptr && (present->cond != Operands::never ||
                                                    program[present->later].as<Ite>() != nullptr));
}

void forEachChoice(const Program& program, EquationId later, llvm::function_ref<void(CondId)> cond,
                   llvm::function_ref<void(EquationId)> outcome) {
  for (; const auto* ite = program[later].as<Ite>(); later = ite->no) {
    if (cond) cond(ite->cond);
    if (outcome) outcome(ite->yes);
  }
  if (outcome) outcome(later);
}

FramePlan::FramePlan(const Program& program)
    : program_(program), liveness_(program), order_(layOut(program)), partOf_(program.equations.size()),
      pointsOf_(program.equations.size()), slots_(program.variables.size()) {
  divideIntoParts();
  numberPoints();
  assignSlots();
  choosePools();
  traceGlobalEmissions();
}

bool FramePlan::isLong() const {
  constexpr std::size_t longestInlined = 100;
  return order_.size() > longestInlined;
}

EquationId FramePlan::startOf(const Spawn& spawn) const {
  const auto* call = program_[spawn.child].as<Jump>();
  return call != nullptr ? call->next : spawn.child;
}

void FramePlan::divideIntoParts() {
  constexpr std::size_t equationsInAPart = 200;
  llvm::BitVector needed(program_.equations.size());
  needed.set(program_.entry.index);
  for (const Context& context : program_.contexts)
    if (context.handler) needed.set(context.handler.index);
  for (const EquationId id : order_) {
    const auto need = [&](EquationId next) { needed.set(next.index); };
    TermVisitor{need}(program_[id].term);
    if (const auto* spawn = program_[id].as<Spawn>()) need(startOf(*spawn));
  }
  for (const EquationId id : order_) {
    if (!needed[id.index] || program_[id].as<Ite>() != nullptr ||
        (id == Program::stop && id != program_.entry))
      continue;
    if (parts_.empty() || parts_.back().equations.size() == equationsInAPart) parts_.emplace_back();
    parts_.back().equations.push_back(id);
    partOf_[id] = static_cast<std::uint32_t>(parts_.size() - 1);
  }
}

bool FramePlan::pollsInSilence(EquationId id) const {
  EquationId chosen = program_[id].as<Present>()->later;
  while (const auto* ite = program_[chosen].as<Ite>())
    chosen = program_.operands.holdsInSilence(ite->cond) ? ite->yes : ite->no;
  return chosen == id;
}

void FramePlan::numberPoints() {
  const auto want = [&](EquationId id, Stage stage = Start) {
    if (id != Program::stop || id == program_.entry) pointsOf_[id][stage] = 1;
  };
  want(program_.entry);
  for (const Context& context : program_.contexts)
    if (context.handler) want(context.handler);
  std::int64_t longestSleep = 0;
  for (const Part& part : parts_) {
    for (const EquationId id : part.equations) {
      const auto crossing = [&](EquationId next) {
        if (partOf_[next] != partOf_[id] && program_[next].as<Ite>() == nullptr) want(next);
      };
      TermVisitor{crossing}(program_[id].term);
      match(
          program_[id].term, [&](const Spawn& t) { want(startOf(t)); }, [&](const Await&) { want(id); },
          [&](const Join&) { want(id, Blocked); },
          [&](const Present& t) {
            forEachChoice(program_, t.later, nullptr, [&](EquationId outcome) { want(outcome); });
            if (t.context || t.cond != Operands::never || program_[t.later].as<Ite>() != nullptr) want(id);
            if (t.later != id && pollsInSilence(id)) want(id, Blocked);
          },
          [&](const Sleep& t) {
            const bool guarded = program_.isGuarded(t.context);
            if (t.context) want(id, Blocked);
            if (guarded) want(id, Frozen);
            if (guarded || !t.context) want(t.next);
            if (!guarded)
              longestSleep = std::max<std::int64_t>(longestSleep, program_.operands.bounds(t.count).second);
          },
          [](const auto&) {});
    }
  }
  constexpr unsigned bitsInATimerLevel = 5;
  for (; longestSleep > 0; longestSleep >>= bitsInATimerLevel) ++timerLevels_;

  points_.push_back({});
  for (Part& part : parts_) {
    part.firstPoint = static_cast<std::uint32_t>(points_.size());
    for (const EquationId id : part.equations) {
      for (const Stage stage : {Start, Blocked, Frozen}) {
        if (pointsOf_[id][stage] == 0) continue;
        pointsOf_[id][stage] = static_cast<std::uint32_t>(points_.size());
        points_.push_back({id, stage});
      }
    }
    part.endPoint = static_cast<std::uint32_t>(points_.size());
  }
}

/// A variable has the same slot in every thread. In the order of the layout a variable is bound before it is
/// used, so it is enough to avoid the slots of what is live where it is first bound.
void FramePlan::assignSlots() {
  const Flow flow(program_, Flow::Edges::OwnThread);
  slotsFrom_.resize(flow.graph().size());
  const auto bind = [&](VariableId variable, EquationId next) {
    if (slots_[variable] || !liveness_.isLive(next, variable)) return;
    llvm::BitVector taken(static_cast<unsigned>(liveness_[next].size()));
    for (const Parameter other : liveness_[next])
      if (slots_[other.variable].value_or(taken.size()) < taken.size()) taken.set(*slots_[other.variable]);
    slots_[variable] = taken.find_first_unset();
  };
  for (const EquationId id : order_) {
    if (const auto* fresh = program_[id].as<Fresh>()) bind(fresh->variable, fresh->next);
    if (const auto* jump = program_[id].as<Jump>())
      for (const Binding& binding : jump->bindings) bind(binding.variable, jump->next);
  }
  for (const EquationId id : order_) {
    llvm::BitVector taken;
    for (const Parameter parameter : liveness_[id]) {
      const std::uint32_t slot = slots_[parameter.variable].value();
      if (slot >= taken.size()) taken.resize(slot + 1);
      assert(!taken[slot] && "two live variables share a slot");
      taken.set(slot);
    }
    slotsFrom_[id.index] = taken.size();
  }
  accumulateBackwards(flow.graph(), slotsFrom_,
                      [](std::uint32_t a, std::uint32_t b) { return std::max(a, b); });
}

void FramePlan::choosePools() {
  std::set<Pool> pools{{Pool::Tickets, 0}};
  // Sizes are exact until there are many, and then powers of two, so that a pool's number fits in a byte.
  const auto add = [&](Pool::Kind kind, std::uint32_t size) {
    constexpr std::size_t exactSizes = 64;
    pools.insert(
        {kind, pools.size() < exactSizes ? size : static_cast<std::uint32_t>(llvm::PowerOf2Ceil(size))});
  };
  add(Pool::Frames, slotsFrom_[program_.entry.index]);
  for (const EquationId id : order_) {
    if (const auto* spawn = program_[id].as<Spawn>()) add(Pool::Frames, slotsFrom_[startOf(*spawn).index]);
    const auto* fresh = program_[id].as<Fresh>();
    if (fresh == nullptr || !slots_[fresh->variable]) continue;
    if (!fresh->size)
      add(program_.variables[fresh->variable].kind == Variable::Join ? Pool::Joins : Pool::Signals, 0);
    else if (const std::optional<std::int32_t> size = program_.operands.constant(fresh->size))
      add(Pool::Arrays, *size);
    else
      for (std::uint32_t any = 1; any <= limits::replicas; any *= 2) add(Pool::Arrays, any);
  }
  pools_.assign(pools.begin(), pools.end());
}

std::uint32_t FramePlan::firstPoolFor(Pool wanted) const {
  return static_cast<std::uint32_t>(llvm::lower_bound(pools_, wanted) - pools_.begin());
}

std::uint32_t FramePlan::signalPool(const Fresh& fresh) const {
  if (fresh.size)
    return firstPoolFor(
        {Pool::Arrays, static_cast<std::uint32_t>(program_.operands.constant(fresh.size).value_or(1))});
  return firstPoolFor(
      {program_.variables[fresh.variable].kind == Variable::Join ? Pool::Joins : Pool::Signals, 0});
}

void FramePlan::traceGlobalEmissions() {
  Store<GlobalId, std::uint32_t> bitOf;
  for (const Global& global : program_.interface.globals) {
    const bool isInput = global.direction == ast::Direction::Input;
    bitOf.add(isInput ? 0 : 1U << declarations_.size() % 32);
    if (!isInput) declarations_.push_back(global);
  }
  const Flow flow(program_, Flow::Edges::AndSpawns);
  emittedFrom_.resize(flow.graph().size());
  for (const EquationId id : order_) {
    const auto emits = [&](const SignalRef& ref) {
      emittedFrom_[id.index] |= ref.global ? bitOf[ref.global] : 0;
    };
    if (const auto* emit = program_[id].as<Emit>()) emits(emit->signal);
    const auto* jump = program_[id].as<Jump>();
    for (const Binding& binding : jump != nullptr ? llvm::ArrayRef(jump->bindings) : llvm::None) {
      const Parameter* taker = liveness_.find(jump->next, binding.variable);
      if (taker != nullptr && taker->emits) emits(std::get<SignalRef>(binding.value));
    }
  }
  accumulateBackwards(flow.graph(), emittedFrom_, std::bit_or<>());
}

} // namespace slc::codegen
