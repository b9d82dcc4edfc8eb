// The control flow of the core as a graph.
#pragma once

#include "cps/core.hpp"
#include "frontend/graph.hpp"

namespace slc::cps {

/// The nodes are the equations, then the contexts. A blocking equation leads to its context, and a context to
/// its handler and to the one outside it, so that the graph stays linear in the program.
class Flow {
public:
  enum class Edges : bool { OwnThread, AndSpawns };

  Flow(const Program& program, Edges edges);

  const Graph& graph() const { return graph_; }
  static Graph::Node node(EquationId id) { return id.index; }
  Graph::Node node(ContextId id) const { return equations_ + id.index; }
  /// What a node stands for; no id if it is of the other kind.
  EquationId equation(Graph::Node node) const { return node < equations_ ? EquationId{node} : EquationId{}; }
  ContextId context(Graph::Node node) const {
    return node < equations_ ? ContextId{} : ContextId{node - equations_};
  }

private:
  std::uint32_t equations_;
  Graph graph_;
};

/// The equations that can run, depth first from the entry, with each thread's own steps before those it
/// spawns.
std::vector<EquationId> layOut(const Program& program);

/// The equations of branches of `||` and `par`. Such a thread is awaited, so it matters that it lives.
llvm::BitVector branchEquations(const Program& program);

} // namespace slc::cps
