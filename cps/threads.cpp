#include "cps/threads.hpp"

#include "cps/flow.hpp"

namespace slc::cps {

ThreadLabels::ThreadLabels(const Program& program, llvm::function_ref<Label(EquationId)> labelOf) {
  const Flow flow(program, Flow::Edges::OwnThread);
  labels_.resize(flow.graph().size());
  // A label changes at most twice.
  for (std::vector<std::pair<Graph::Node, Label>> pending{{Flow::node(program.entry), first}};
       !pending.empty();) {
    const auto [node, label] = pending.back();
    pending.pop_back();
    if (labels_[node] == label || labels_[node] == several) continue;
    labels_[node] = labels_[node] ? several : label;
    for (const Graph::Node next : flow.graph().successors(node)) pending.emplace_back(next, labels_[node]);
    const EquationId id = flow.equation(node);
    if (const auto* spawn = id ? program[id].as<Spawn>() : nullptr)
      pending.emplace_back(Flow::node(spawn->child), labelOf(id));
  }
}

} // namespace slc::cps
