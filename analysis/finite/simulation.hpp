// Runs a flat circuit on 64 cases at once, one in each bit of a word.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc {

class Simulation {
public:
  explicit Simulation(const Circuit& flat) : circuit_(flat), values_(flat.nodes.size()) {}

  /// For setting inputs and latches.
  std::uint64_t& operator[](NodeId id) { return values_[id]; }
  std::uint64_t valueOf(Literal literal) const {
    return values_[literal.node()] ^ -std::uint64_t{literal.inverted()};
  }

  /// The same inputs in all cases.
  void give(const llvm::BitVector& inputs) {
    for (const NodeId id : circuit_.nodes.ids())
      if (circuit_.nodes[id].op == Circuit::Op::Input)
        values_[id] = -std::uint64_t{inputs[circuit_.nodes[id].parameter]};
  }

  /// A third of the cases each have few, half and most of the inputs present.
  template <class Random>
  void randomiseInputs(Random& random) {
    for (const NodeId id : circuit_.nodes.ids()) {
      if (circuit_.nodes[id].op != Circuit::Op::Input) continue;
      std::uint64_t rare = random();
      for (int i = 0; i < 2; ++i) rare &= random();
      values_[id] = (rare & 0x1FFFFF) | (random() & 0x3FFFFE00000) | (~rare & 0xFFFFFC0000000000);
    }
  }

  /// Works out the gates.
  void settle() {
    for (const NodeId id : circuit_.nodes.ids()) {
      const Circuit::Node& node = circuit_.nodes[id];
      if (node.op == Circuit::Op::And) values_[id] = valueOf(node.a) & valueOf(node.b);
      if (node.op == Circuit::Op::Xor) values_[id] = valueOf(node.a) ^ valueOf(node.b);
    }
  }

  /// Gives the latches their next values.
  void clock() {
    next_.clear();
    for (const Circuit::Update& latch : circuit_.latches) next_.push_back(valueOf(latch.next));
    for (std::size_t i = 0; i < next_.size(); ++i) values_[circuit_.latches[i].node] = next_[i];
  }

private:
  const Circuit& circuit_;
  Store<NodeId, std::uint64_t> values_;
  std::vector<std::uint64_t> next_;
};

} // namespace slc
