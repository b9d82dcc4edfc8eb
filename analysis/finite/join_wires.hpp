// When all the branches of a join have arrived, as wires.
//
// A young join needs each branch to arrive in this very instant. An old one needs it to arrive now or to have
// done so before, and that takes no latch of its own: a branch has arrived if none of its latches is set.
#pragma once

#include "analysis/finite/signal_blocks.hpp"

namespace slc {

class JoinWires {
public:
  /// A thread, and the label of its wires.
  struct Branch {
    std::uint32_t thread;
    Netlist::Label label;
  };

  JoinWires(Netlist& net, const SignalBlocks& blocks) : net_(net), blocks_(blocks) {}

  /// `first` says that no join of the same lineage has had this branch.
  void spawn(BlockId join, const Branch& branch, bool first);
  void arrive(BlockId join, const Branch& branch, WireId go);
  void addLatch(const Branch& branch, std::uint32_t instant, WireId latch) {
    net_.drive(alive(branch, instant), latch);
  }
  /// Whether every branch has, so far, been seen to have a way to arrive.
  bool isPassable(BlockId join) const { return unarrived_.lookup(join.index) == 0; }
  /// Wires up the old joins, once all branches are known.
  void finish();

private:
  struct Arrival {
    WireId wire;
    bool possible = false;
  };
  Arrival& arrival(BlockId join, const Branch& branch);
  WireId alive(const Branch& branch, std::uint32_t instant);

  Netlist& net_;
  const SignalBlocks& blocks_;
  /// By lineage.
  llvm::DenseMap<unsigned, std::vector<Branch>> branches_;
  llvm::DenseMap<unsigned, std::uint32_t> unarrived_;
  llvm::DenseMap<std::pair<unsigned, unsigned>, Arrival> arrivals_;
  llvm::DenseMap<std::pair<unsigned, unsigned>, WireId> alive_;
};

} // namespace slc
