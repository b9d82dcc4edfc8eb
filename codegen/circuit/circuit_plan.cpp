#include "codegen/circuit/circuit_plan.hpp"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace slc::codegen {

using Op = Circuit::Op;

CircuitPlan::CircuitPlan(const Circuit& circuit)
    : circuit_(circuit), stretchOf_(circuit.nodes.size()), level_(circuit.nodes.size()),
      lowestReader_(circuit.nodes.size(), UINT32_MAX), readers_(circuit.nodes.size()),
      kept_(circuit.nodes.size()), inLoop_(circuit.nodes.size()) {
  for (const NodeId id : circuit.nodes.ids()) {
    const Circuit::Node& node = circuit.nodes[id];
    const bool smallShift =
        node.op == Op::Shift && circuit[node.a].lanes == node.lanes && std::abs(node.parameter) < 32;
    inLoop_[id] = isWide(id) && (node.op == Op::And || node.op == Op::Xor || smallShift);
  }
  divide();
  placeNodes();
  formSteps();
}

void CircuitPlan::divide() {
  stretches_.emplace_back();
  std::uint32_t next = 0;
  const auto extendTo = [&](std::uint32_t end) {
    for (; next < end; ++next) stretchOf_[NodeId{next}] = static_cast<std::uint32_t>(stretches_.size() - 1);
  };
  for (const Circuit::Cycle& cycle : circuit_.cycles) {
    extendTo(cycle.first);
    stretches_.push_back({&cycle, {}});
    extendTo(cycle.end);
    stretches_.emplace_back();
  }
  extendTo(circuit_.nodes.size());
}

/// For a reader that needs the value complete, and comes after the loops of `level`.
void CircuitPlan::readWhole(Literal literal, std::uint32_t stretch, std::uint32_t level) {
  const NodeId id = literal.node();
  ++readers_[id];
  const bool copied = isWide(id) && (literal.inverted() || !isArray(id));
  if (copied) kept_[id] |= literal.inverted() ? Inverted : Plain;
  if (stretchOf_[id] == stretch) level_[id] = std::max(level_[id], copied ? level : std::max(level, 1U) - 1);
}

/// For a reader in a loop of `level`.
void CircuitPlan::readByWord(Literal literal, std::uint32_t stretch, std::uint32_t level) {
  const NodeId id = literal.node();
  ++readers_[id];
  if (stretchOf_[id] != stretch) {
    if (inLoop_[id]) kept_[id] |= Plain;
    return;
  }
  level_[id] = std::max(level_[id], level);
  lowestReader_[id] = std::min(lowestReader_[id], level);
}

/// Within a level, the nodes that are in no loop come first; the higher levels come before the lower.
void CircuitPlan::placeNodes() {
  const auto last = static_cast<std::uint32_t>(stretches_.size() - 1);
  for (const Circuit::Update& latch : circuit_.latches) {
    if (isWide(latch.node))
      readByWord(latch.next, last, 0);
    else
      readWhole(latch.next, last, 0);
  }
  for (const Circuit::Counter& counter : circuit_.counters) {
    readWhole(counter.keep, last, 0);
    readWhole(counter.hold, last, 0);
    for (const auto& load : counter.loads) readWhole(load.second, last, 0);
  }
  for (const Circuit::Output& output : circuit_.outputs) {
    readWhole(output.value, last, 0);
    // Outputs are written after the latches, so they cannot be read from one.
    if (circuit_[output.value].op == Op::Latch && isWide(output.value.node()) && !output.value.inverted())
      kept_[output.value.node()] |= Plain;
  }
  for (const Circuit::Cycle& cycle : circuit_.cycles)
    for (const Circuit::Update& feedback : cycle.feedbacks)
      readWhole(feedback.next, stretchOf_[feedback.node], 0);

  for (std::uint32_t index = circuit_.nodes.size(); index-- > 1;) {
    const NodeId id{index};
    const Circuit::Node& node = circuit_.nodes[id];
    // The last loops overwrite the latches, so they cannot read a latch's neighbouring words.
    if (inLoop_[id] && node.op == Op::Shift && circuit_[node.a].op == Op::Latch)
      level_[id] = std::max(level_[id], 1U);
    if (inLoop_[id] && lowestReader_[id] < level_[id]) kept_[id] |= Plain;
    if (readers_[id] == 0) continue;
    for (const Literal operand : {node.a, node.b}) {
      if (operand.isConstant()) continue;
      if (inLoop_[id] && node.op != Op::Shift)
        readByWord(operand, stretchOf_[id], level_[id]);
      else
        readWhole(operand, stretchOf_[id], level_[id] + 1);
    }
  }
}

void CircuitPlan::formSteps() {
  using Position = std::tuple<std::uint32_t, std::int64_t, std::uint32_t>;
  std::map<Position, std::vector<NodeId>> steps;
  for (const NodeId id : circuit_.nodes.ids()) {
    const auto at = [&](std::uint32_t loopLanes) {
      steps[{stretchOf_[id], -std::int64_t{level_[id]}, loopLanes}].push_back(id);
    };
    if (id.index != 0 && !inLoop_[id]) at(0);
    if (inLoop_[id] || kept_[id] != 0) at(circuit_.nodes[id].lanes);
  }
  for (const Circuit::Update& latch : circuit_.latches)
    if (isWide(latch.node)) steps[{stretches_.size() - 1, 0, circuit_.nodes[latch.node].lanes}];
  for (auto& [position, nodes] : steps) {
    const auto [stretch, height, loopLanes] = position;
    stretches_[stretch].steps.push_back(
        {loopLanes, std::move(nodes), stretch + 1 == stretches_.size() && height == 0});
  }
}

bool CircuitPlan::sameLoop(NodeId a, NodeId b) const {
  return stretchOf_[a] == stretchOf_[b] && level_[a] == level_[b];
}

bool CircuitPlan::isInLastLoop(NodeId id) const {
  return stretchOf_[id] + 1 == stretches_.size() && level_[id] == 0;
}

std::uint64_t CircuitPlan::work(std::uint64_t mostPasses) const {
  const auto words = [&](NodeId id) { return std::uint64_t{(circuit_.nodes[id].lanes + 63) / 64}; };
  std::vector<std::uint64_t> passes;
  for (const Stretch& stretch : stretches_) {
    std::uint64_t lanes = 0;
    for (const Circuit::Update& feedback :
         stretch.cycle != nullptr ? llvm::makeArrayRef(stretch.cycle->feedbacks) : llvm::None)
      lanes += circuit_.nodes[feedback.node].lanes;
    passes.push_back(std::min(1 + lanes, mostPasses));
  }
  std::uint64_t total = circuit_.outputs.size();
  for (const NodeId id : circuit_.nodes.ids()) {
    const Circuit::Node& node = circuit_.nodes[id];
    std::uint64_t cost = words(id);
    switch (node.op) {
    case Op::Permute: cost = 8 * circuit_.routes[node.parameter].size(); break;
    case Op::Any: cost = words(node.a.node()); break;
    case Op::Shift: cost *= 3; break;
    case Op::Latch: cost *= 2; break;
    case Op::Spread: cost = 1; break;
    default: break;
    }
    if (kept_[id] != 0) cost += words(id);
    total += cost * passes[stretchOf_[id]];
  }
  for (const Circuit::Counter& counter : circuit_.counters) total += 6 + 3 * counter.loads.size();
  return total;
}

} // namespace slc::codegen
