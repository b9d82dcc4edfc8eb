#include "codegen/direct/repetition.hpp"

namespace slc::codegen {

using namespace cps;

Repetition::Repetition(const Program& program, const Liveness& liveness)
    : program_(program), liveness_(liveness), passedTo_(program.variables.size()) {
  const std::vector<EquationId> order = layOut(program);
  for (const EquationId id : order) {
    if (const auto* join = program[id].as<Join>()) joins_[join->join] = id;
    if (const auto* iterate = program[id].as<Iterate>()) iterations_[iterate->counter] = id;
    for (const Binding& binding : bindingsOf(program[id].term))
      if (const auto* ref = std::get_if<SignalRef>(&binding.value); ref != nullptr && ref->variable)
        passedTo_.addEdge(ref->variable.index, binding.variable.index);
  }

  const Flow flow(program, Flow::Edges::OwnThread);
  componentOf_ = flow.graph().components().of;
  Graph withoutTurns(flow.graph().size());
  for (Graph::Node node = 0; node < flow.graph().size(); ++node) {
    const auto* iterate = flow.equation(node) ? program[flow.equation(node)].as<Iterate>() : nullptr;
    if (iterate != nullptr)
      withoutTurns.addEdge(node, Flow::node(iterate->exit));
    else
      for (const Graph::Node next : flow.graph().successors(node)) withoutTurns.addEdge(node, next);
  }
  recurs_ = withoutTurns.components().cyclic;

  std::vector<Graph::Node> taken;
  for (const EquationId id : order)
    if (const auto* spawn = program[id].as<Spawn>(); spawn != nullptr && waitFor(spawn->join) == nullptr)
      for (const Parameter parameter : liveness[spawn->child]) taken.push_back(parameter.variable.index);
  escapes_ = passedTo_.reversed().reachableFrom(taken);
}

const Join* Repetition::waitFor(VariableId join) const {
  const auto found = joins_.find(join);
  return found == joins_.end() ? nullptr : program_[found->second].as<Join>();
}

std::vector<VariableId> Repetition::countersAround(EquationId id) const {
  std::vector<VariableId> counters;
  for (const Parameter parameter : liveness_[id]) {
    const auto found = iterations_.find(parameter.variable);
    if (found != iterations_.end() && componentOf_[found->second.index] == componentOf_[id.index])
      counters.push_back(parameter.variable);
  }
  return counters;
}

bool Repetition::meetsItsSuccessor(const Fresh& fresh) const {
  if (passedTo_.successors(fresh.variable.index).empty()) return false;
  const llvm::BitVector aliases = passedTo_.reachableFrom({fresh.variable.index});
  return llvm::any_of(liveness_[fresh.next], [&](Parameter each) {
    return each.variable != fresh.variable && aliases[each.variable.index];
  });
}

} // namespace slc::codegen
