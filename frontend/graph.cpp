#include "frontend/graph.hpp"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SCCIterator.h>

#include <numeric>

namespace slc {
namespace {

/// A node as LLVM's graph algorithms see it. One extra node leads to all others, since they start from one.
struct Vertex {
  const Vertex* all;
  llvm::ArrayRef<Graph::Node> successors;
};

struct VertexTraits {
  using NodeRef = const Vertex*;
  struct Lookup {
    const Vertex* all;
    NodeRef operator()(Graph::Node node) const { return all + node; }
  };
  using ChildIteratorType = llvm::mapped_iterator<const Graph::Node*, Lookup>;

  // NOLINTBEGIN(readability-identifier-naming): llvm::GraphTraits fixes these names.
  static ChildIteratorType child_begin(NodeRef node) { return {node->successors.begin(), {node->all}}; }
  static ChildIteratorType child_end(NodeRef node) { return {node->successors.end(), {node->all}}; }
  // NOLINTEND(readability-identifier-naming)
  static NodeRef getEntryNode(NodeRef root) { return root; }
};

} // namespace

Graph Graph::reversed() const {
  Graph result(size());
  for (Node from = 0; from < size(); ++from)
    for (const Node to : successors_[from]) result.addEdge(to, from);
  return result;
}

Graph::Components Graph::components() const {
  std::vector<Node> everyNode(size());
  std::iota(everyNode.begin(), everyNode.end(), 0);
  std::vector<Vertex> vertices(size() + 1);
  for (Node node = 0; node < size(); ++node) vertices[node] = {vertices.data(), successors_[node]};
  vertices.back() = {vertices.data(), everyNode};

  Components result{std::vector<std::uint32_t>(size()), llvm::BitVector(size()), {}};
  auto component = llvm::scc_iterator<const Vertex*, VertexTraits>::begin(&vertices.back());
  for (std::uint32_t number = 0; result.order.size() < size(); ++component, ++number) {
    const bool cyclic = component.hasCycle();
    for (const Vertex* vertex : *component) {
      const auto node = static_cast<Node>(vertex - vertices.data());
      result.of[node] = number;
      result.cyclic[node] = cyclic;
      result.order.push_back(node);
    }
  }
  return result;
}

llvm::BitVector Graph::reachableFrom(llvm::ArrayRef<Node> roots) const {
  llvm::BitVector reached(size());
  std::vector<Node> pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const Node node = pending.back();
    pending.pop_back();
    if (reached[node]) continue;
    reached.set(node);
    llvm::append_range(pending, successors_[node]);
  }
  return reached;
}

std::vector<Graph::Node> Graph::postOrder(llvm::ArrayRef<Node> roots) const {
  std::vector<Node> order;
  llvm::BitVector seen(size());
  // Each node on the path, with the successors that it has yet to follow. The first stands for the roots.
  for (std::vector<std::pair<Node, llvm::ArrayRef<Node>>> path{{0, roots}};;) {
    auto& [node, rest] = path.back();
    if (rest.empty() && path.size() == 1) return order;
    if (rest.empty()) {
      order.push_back(node);
      path.pop_back();
    } else if (const Node next = std::exchange(rest, rest.drop_front()).front(); !seen[next]) {
      seen.set(next);
      path.emplace_back(next, successors_[next]);
    }
  }
}

std::vector<Graph::Node> Graph::shortestPath(Node from, Node to) const {
  llvm::DenseMap<Node, Node> cameFrom{{from, from}};
  std::vector<Node> queue{from};
  for (std::size_t next = 0; next < queue.size() && cameFrom.count(to) == 0; ++next) {
    for (const Node successor : successors_[queue[next]])
      if (cameFrom.try_emplace(successor, queue[next]).second) queue.push_back(successor);
  }
  if (cameFrom.count(to) == 0) return {};
  std::vector<Node> path{to};
  while (path.back() != from) path.push_back(cameFrom[path.back()]);
  std::reverse(path.begin(), path.end());
  return path;
}

} // namespace slc
