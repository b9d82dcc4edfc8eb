// One copy of a flat circuit for each instant of a run.
#pragma once

#include "analysis/symbolic/words.hpp"

namespace slc {

/// The inputs of each instant are numbered after those of the one before.
class Unrolling {
public:
  explicit Unrolling(const Circuit& circuit) : state(circuit.nodes.size()), circuit_(circuit) {}

  void addInstant() {
    copies_ = copyNodes(circuit_, gates, [&](NodeId id, const auto&) -> std::optional<Literal> {
      const Circuit::Node& node = circuit_.nodes[id];
      if (node.op == Circuit::Op::Input) return gates.input(instants_ * circuit_.inputs + node.parameter);
      if (node.op == Circuit::Op::Latch) return state[id];
      return std::nullopt;
    });
    for (const Circuit::Update& latch : circuit_.latches) state[latch.node] = (*this)[latch.next];
    ++instants_;
  }
  /// In the last instant.
  Literal operator[](Literal literal) const { return lookUp(copies_, literal); }

  symbolic::WordBuilder gates;
  /// For each latch, what it holds when the next instant begins.
  Store<NodeId, Literal> state;

private:
  const Circuit& circuit_;
  Store<NodeId, Literal> copies_;
  std::uint32_t instants_ = 0;
};

} // namespace slc
