// A directed graph over dense indices, with the few searches that the analyses share.
#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/SmallVector.h>

#include <cstdint>
#include <vector>

namespace slc {

class Graph {
public:
  using Node = std::uint32_t;

  /// The strongly connected components, numbered so that no edge leads to a higher number.
  struct Components {
    std::vector<std::uint32_t> of;
    /// For each node, whether it lies on a cycle.
    llvm::BitVector cyclic;
    /// All nodes, by rising component.
    std::vector<Node> order;
  };

  explicit Graph(std::size_t size) : successors_(size) {}

  void addEdge(Node from, Node to) { successors_[from].push_back(to); }
  std::uint32_t size() const { return static_cast<std::uint32_t>(successors_.size()); }
  llvm::ArrayRef<Node> successors(Node node) const { return successors_[node]; }

  Graph reversed() const;
  Components components() const;
  /// The roots and all that they lead to.
  llvm::BitVector reachableFrom(llvm::ArrayRef<Node> roots) const;
  /// The same nodes, each after those that it leads to, as far as cycles allow.
  std::vector<Node> postOrder(llvm::ArrayRef<Node> roots) const;
  /// The nodes of a shortest path, both ends included; empty if there is none.
  std::vector<Node> shortestPath(Node from, Node to) const;

private:
  std::vector<llvm::SmallVector<Node, 2>> successors_;
};

} // namespace slc
