// In what order, and in which loops, the nodes of a circuit are worked out. Printed in circuit_code.cpp.
//
// # Fusing loops
//
// A vector of up to 32 lanes is an integer. A wider one is an array, and all gates that work word by word go
// into as few loops as possible, so that what passes between them stays in registers. A loop must end before
// anything can read across its words: a shift, a single lane, a reduction. Each node is therefore put off as
// long as its readers allow, and its *level* counts the loops that must follow it.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc::codegen {

constexpr std::uint32_t narrowLanes = 32;

class CircuitPlan {
public:
  /// Either nodes one after another, or one loop over the words of vectors with so many lanes.
  struct Step {
    std::uint32_t loopLanes = 0;
    std::vector<NodeId> nodes;
    /// Nothing that follows reads the latches of that width, so the loop writes them.
    bool last = false;
  };
  /// The steps between cycles, or those of one cycle.
  struct Stretch {
    const Circuit::Cycle* cycle = nullptr;
    std::vector<Step> steps;
  };
  /// What one literal's readers need of it as an array.
  enum Kept : std::uint8_t { Plain = 1, Inverted = 2 };

  explicit CircuitPlan(const Circuit& circuit);

  /// The last is no cycle, and ends with a loop for each width of wide latches, which writes them.
  const std::vector<Stretch>& stretches() const { return stretches_; }

  bool isWide(NodeId id) const { return circuit_.nodes[id].lanes > narrowLanes; }
  /// Whether it is worked out word by word in a loop.
  bool isInLoop(NodeId id) const { return inLoop_[id]; }
  bool sameLoop(NodeId a, NodeId b) const;
  /// The arrays that a wide node must be written to, as a set of `Kept`, beyond one that it is by nature.
  unsigned kept(NodeId id) const { return kept_[id]; }
  /// Whether the node is an array by nature: a latch, a mask, or the result of a function.
  bool isArray(NodeId id) const {
    return isWide(id) && !inLoop_[id] && circuit_.nodes[id].op != Circuit::Op::Spread;
  }
  /// Whether the loop that writes the wide latches can read the node without an array.
  bool isInLastLoop(NodeId id) const;
  std::uint32_t readers(NodeId id) const { return readers_[id]; }

  /// Operations on a word in an instant in which no cycle takes more than so many passes.
  std::uint64_t work(std::uint64_t mostPasses = UINT64_MAX) const;

private:
  void divide();
  void readWhole(Literal literal, std::uint32_t stretch, std::uint32_t level);
  void readByWord(Literal literal, std::uint32_t stretch, std::uint32_t level);
  void placeNodes();
  void formSteps();

  const Circuit& circuit_;
  std::vector<Stretch> stretches_;
  Store<NodeId, std::uint32_t> stretchOf_;
  Store<NodeId, std::uint32_t> level_;
  /// The lowest level at which its own stretch reads it word by word.
  Store<NodeId, std::uint32_t> lowestReader_;
  Store<NodeId, std::uint32_t> readers_;
  Store<NodeId, std::uint8_t> kept_;
  Store<NodeId, bool> inLoop_;
};

} // namespace slc::codegen
