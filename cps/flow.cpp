#include "cps/flow.hpp"

namespace slc::cps {

Flow::Flow(const Program& program, Edges edges)
    : equations_(program.equations.size()), graph_(equations_ + program.contexts.size()) {
  for (const EquationId id : program.equations.ids()) {
    const auto toEquation = [&](EquationId next) { graph_.addEdge(node(id), node(next)); };
    const auto toContext = [&](ContextId context) { graph_.addEdge(node(id), node(context)); };
    TermVisitor visitor{toEquation, nullptr, toContext};
    if (edges == Edges::AndSpawns) visitor.child = toEquation;
    visitor(program[id].term);
  }
  for (const ContextId id : program.contexts.ids()) {
    const Context& entry = program.contexts[id];
    if (entry.handler) graph_.addEdge(node(id), node(entry.handler));
    if (entry.outer) graph_.addEdge(node(id), node(entry.outer));
  }
}

std::vector<EquationId> layOut(const Program& program) {
  const Flow flow(program, Flow::Edges::OwnThread);
  llvm::BitVector seen(flow.graph().size());
  std::vector<EquationId> order;
  std::vector<EquationId> threads{program.entry};
  for (std::size_t thread = 0; thread < threads.size(); ++thread) {
    for (std::vector<Graph::Node> pending{Flow::node(threads[thread])}; !pending.empty();) {
      const Graph::Node node = pending.back();
      pending.pop_back();
      if (seen[node]) continue;
      seen.set(node);
      llvm::append_range(pending, llvm::reverse(flow.graph().successors(node)));
      const EquationId id = flow.equation(node);
      if (!id) continue;
      order.push_back(id);
      if (const auto* spawn = program[id].as<Spawn>()) threads.push_back(spawn->child);
    }
  }
  return order;
}

llvm::BitVector branchEquations(const Program& program) {
  std::vector<Graph::Node> branches;
  for (const Equation& equation : program.equations)
    if (const auto* spawn = equation.as<Spawn>(); spawn != nullptr && spawn->join)
      branches.push_back(Flow::node(spawn->child));
  return Flow(program, Flow::Edges::OwnThread).graph().reachableFrom(branches);
}

} // namespace slc::cps
