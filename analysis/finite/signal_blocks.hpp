// The wires of signals and joins while a program is unrolled.
//
// # Young and old
//
// A ν that can run again makes a *young* block, which is known by the node that makes it; so all that are
// made in one instant stay apart from each other and from the *old* one. Crossing a latch ages a block: it
// takes the old name, whose last bearer the proof of finiteness shows to be gone. Where instants are
// unrolled, each block belongs to one instant, and ageing moves it to the next.
#pragma once

#include "analysis/finite/netlist.hpp"

namespace slc {

using BlockId = Id<struct BlockTag>;

class SignalBlocks {
public:
  /// Signals that were made together, or a join, whose one wire says that all its branches have arrived.
  struct Block {
    Netlist::Gate gate = Netlist::Gate::Any;
    std::uint32_t size = 1;
    std::uint32_t axis = 0;
    Netlist::Label label{};
    std::uint32_t instant = 0;
    bool young = false;
    WireId first{};
    BlockId aged{};
    /// The one block that stands for this and for all that it ages into.
    BlockId lineage{};
  };

  /// Makes the global signals, and the netlist's inputs and outputs: once, or for each of so many instants.
  SignalBlocks(const cps::Program& program, Netlist& net, std::optional<std::uint32_t> instants);

  const Block& operator[](BlockId id) const { return blocks_[id]; }
  auto ids() const { return blocks_.ids(); }
  BlockId global(cps::GlobalId id, std::uint32_t instant) const { return {instant * globals_ + id.index}; }
  WireId wire(BlockId id, std::uint32_t element) const;

  /// The old block of a ν in one thread and place.
  BlockId old(cps::EquationId site, std::uint32_t thread, const Block& shape);
  /// A new block, for the node with that job. It ages into `old`, or with none into a copy in the next
  /// instant.
  BlockId young(Block shape, std::uint64_t job, BlockId old);
  BlockId aged(BlockId id);

private:
  BlockId add(Block block);
  Netlist::Label labelOf(const Block& block, std::uint32_t element);
  void addGlobals(const cps::Program& program, bool timed);

  Netlist& net_;
  const std::uint32_t globals_;
  Store<BlockId, Block> blocks_;
  llvm::DenseMap<std::tuple<unsigned, unsigned, unsigned, unsigned>, BlockId> old_;
};

} // namespace slc
