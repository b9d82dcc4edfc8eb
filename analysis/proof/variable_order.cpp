// # Placing variables
//
// A latch belongs with the inputs and latches that its next value reads, the more so the fewer it reads and
// the fewer others read those. So a key and the threads that wait for it, in both programs of a comparison,
// are bound tightly, while a reset that everything reads binds nothing. Starting from single variables, the
// two groups with the strongest bond are joined until one is left; a group stays in one piece from then on.
#include "analysis/proof/variable_order.hpp"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/IntEqClasses.h>

namespace slc {
namespace {

using Op = Circuit::Op;

bool isVariable(const Circuit::Node& node) { return node.op == Op::Input || node.op == Op::Latch; }

/// The variables that a literal reads, nearest first, each with the number of gates between.
std::vector<std::pair<NodeId, unsigned>> nearestVariables(const Circuit& circuit, Literal root) {
  constexpr std::size_t mostNodes = 200;
  std::vector<std::pair<NodeId, unsigned>> queue{{root.node(), 0}};
  llvm::DenseSet<std::uint32_t> seen{0, root.node().index};
  for (std::size_t next = 0; next < queue.size() && queue.size() < mostNodes; ++next) {
    const auto [id, distance] = queue[next];
    for (const Literal operand : {circuit.nodes[id].a, circuit.nodes[id].b})
      if (seen.insert(operand.node().index).second) queue.emplace_back(operand.node(), distance + 1);
  }
  llvm::erase_if(queue, [&](auto entry) { return !isVariable(circuit.nodes[entry.first]); });
  return queue;
}

struct Bond {
  NodeId latch;
  NodeId read;
  double weakness;
};

} // namespace

std::vector<NodeId> orderVariables(const Circuit& circuit) {
  std::vector<Bond> bonds;
  Store<NodeId, unsigned> degree(circuit.nodes.size());
  for (const Circuit::Update& latch : circuit.latches) {
    for (const auto& [read, distance] : nearestVariables(circuit, latch.next)) {
      bonds.push_back({latch.node, read, 2.0 + distance});
      ++degree[read];
      ++degree[latch.node];
    }
  }
  for (Bond& bond : bonds) bond.weakness *= static_cast<double>(degree[bond.latch]) * degree[bond.read];
  llvm::stable_sort(bonds, [](const Bond& a, const Bond& b) { return a.weakness < b.weakness; });

  // Each group is a chain. Of two that are joined, the one that the output reads first stays in front.
  std::vector<Graph::Node> roots{circuit.outputs[0].value.node().index};
  for (const NodeId id : circuit.nodes.ids()) roots.push_back(id.index);
  std::vector<std::vector<NodeId>> groups;
  Store<NodeId, unsigned> firstGroup(circuit.nodes.size());
  for (const Graph::Node node : dependencies(circuit).postOrder(roots)) {
    if (!isVariable(circuit.nodes[NodeId{node}])) continue;
    firstGroup[NodeId{node}] = static_cast<unsigned>(groups.size());
    groups.push_back({NodeId{node}});
  }

  llvm::IntEqClasses joined(static_cast<unsigned>(groups.size()));
  for (const Bond& bond : bonds) {
    const auto [front, back] =
        std::minmax({joined.findLeader(firstGroup[bond.latch]), joined.findLeader(firstGroup[bond.read])});
    if (front == back) continue;
    joined.join(front, back);
    llvm::append_range(groups[front], std::exchange(groups[back], {}));
  }
  std::vector<NodeId> order;
  for (const std::vector<NodeId>& group : groups) llvm::append_range(order, group);
  return order;
}

} // namespace slc
