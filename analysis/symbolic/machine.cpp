#include "analysis/symbolic/machine.hpp"

#include "cps/flow.hpp"

#include <numeric>

namespace slc::symbolic {

using namespace cps;

namespace {

Graph stepsInAnInstant(const Program& program, bool throughJoins) {
  Graph steps(program.equations.size());
  for (const EquationId id : program.equations.ids())
    if (throughJoins || program[id].as<Join>() == nullptr)
      for (const EquationId next : sequelsInInstant(program[id].term)) steps.addEdge(id.index, next.index);
  return steps;
}

} // namespace

void Place::absorb(const Place& other, WordBuilder& gates) {
  for (const auto& [own, theirs] : llvm::zip(slots, other.slots))
    if (own.word != theirs.word && *own.word != *theirs.word)
      own = Slot::of(gates.choose(other.guard, *theirs.word, *own.word), own.block);
  guard = gates.either(guard, other.guard);
}

Machine::Machine(const Program& core)
    : program(core), liveness(core), ranges(core), ranks_(core.equations.size()),
      isAwaited_(core.variables.size()), isRegister_(core.variables.size()),
      sites_(core.interface.globals.size() + 1) {
  for (const Equation& equation : program.equations)
    if (const auto* join = equation.as<Join>()) isAwaited_[join->join] = true;
  rankSteps();
  findRegisters();
}

void Machine::rankSteps() {
  const Graph steps = stepsInAnInstant(program, true);
  std::vector<Graph::Node> all(steps.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Graph::Node> order = steps.postOrder(all);
  const std::vector<std::uint32_t> componentOf = steps.components().of;
  llvm::stable_sort(order, [&](Graph::Node a, Graph::Node b) { return componentOf[a] < componentOf[b]; });
  std::uint32_t rank = 0;
  for (const Graph::Node node : llvm::reverse(order)) ranks_[EquationId{node}] = rank++;
}

/// A counter is one if each turn takes time and starts no thread. An index with few values is more use as a
/// number.
void Machine::findRegisters() {
  constexpr std::int64_t mostIndices = 64;
  const llvm::BitVector isQuick = stepsInAnInstant(program, false).components().cyclic;
  for (const VariableId id : program.variables.ids())
    isRegister_[id] = program.variables[id].kind == Variable::Data;
  std::vector<Graph::Node> starts;
  for (const EquationId id : program.equations.ids()) {
    if (const auto* spawn = program[id].as<Spawn>(); spawn != nullptr && !isAwaited(spawn->join))
      starts.push_back(Flow::node(id));
    const auto* turn = program[id].as<Iterate>();
    if (turn == nullptr || isQuick[id.index]) continue;
    const Bounds bounds = *ranges[turn->counter];
    isRegister_[turn->counter] = program.variables[turn->counter].kind == Variable::Count ||
                                 bounds.second - bounds.first >= mostIndices;
  }
  const llvm::BitVector leadsToThread =
      Flow(program, Flow::Edges::AndSpawns).graph().reversed().reachableFrom(starts);
  for (const Equation& equation : program.equations) {
    const auto* spawn = equation.as<Spawn>();
    if (spawn == nullptr || (isAwaited(spawn->join) && !leadsToThread[spawn->child.index])) continue;
    for (const Parameter live : liveness[spawn->next])
      if (program.variables[live.variable].isCounter()) isRegister_[live.variable] = false;
  }
}

State Machine::start() const {
  State state;
  for (const GlobalId id : program.interface.globals.ids()) {
    const Global& global = program.interface.globals[id];
    Block& block = state.blocks[blockOf(id)] = {global.size, global.payload};
    if (global.payload)
      block.held.assign(global.size, constantWord(program.types(), global.payload.type, global.initial));
  }
  Place entry{program.entry, {}, yes};
  // Only a variable that no run reads before it is set can be live here.
  for (const Parameter live : liveness[program.entry]) {
    const TypeId type = program.variables[live.variable].type;
    entry.slots.push_back(
        Slot::of(Word(type ? widthOf(program.types(), type) : Evaluation::numberWidth, no)));
  }
  state.threads.push_back({SiteId{program.interface.globals.size()}, {}, {entry}});
  return state;
}

VariableId Machine::variableIn(const Place& place, std::size_t slot) const {
  return slot < liveness[place.at].size() ? liveness[place.at][slot].variable : VariableId{};
}

std::optional<std::uint64_t> Machine::numberIn(const Place& place, std::size_t slot) const {
  const VariableId variable = variableIn(place, slot);
  return variable && !isRegister_[variable] ? valueOf(*place.slots[slot].word) : std::nullopt;
}

Place::Key Machine::keyOf(const Place& place) const {
  Place::Key key{place.at.index};
  for (std::size_t slot = 0; slot < place.slots.size(); ++slot) {
    const BlockId block = place.slots[slot].block;
    key.insert(key.end(), {block.site.index, block.birth, numberIn(place, slot).value_or(UINT64_MAX)});
  }
  return key;
}

SiteId Machine::siteOf(SiteId owner, const Place& place) {
  Site site{owner, place.at, {}};
  for (std::size_t slot = 0; slot < place.slots.size(); ++slot)
    if (program.variables[variableIn(place, slot)].isInteger())
      site.numbers.push_back(numberIn(place, slot).value_or(UINT64_MAX));
  // A thread that starts its own successor needs no further site for it.
  const auto* spawn = program[place.at].as<Spawn>();
  for (SiteId above = owner; above && spawn != nullptr && !isAwaited(spawn->join);
       above = sites_[above].owner)
    if (sites_[above].at == site.at && sites_[above].numbers == site.numbers) return above;
  SiteId& id = siteIds_[site];
  if (!id) id = sites_.add(std::move(site));
  return id;
}

} // namespace slc::symbolic
