// A flat circuit that still knows what its latches are for.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc::symbolic {

struct Register {
  /// By what it costs a proof to keep track of one.
  enum Kind : std::uint8_t {
    Control, ///< The place of a thread.
    ShortCount,
    Data,
    /// The turns or the instants that are left. Nothing reads a count but the test whether it is 1.
    LongCount,
  };
  Kind kind;
  /// Latches, the lowest first.
  std::vector<NodeId> bits;
  Location where;
  /// Which of those in the circuit has it.
  std::size_t program;
  /// A number for the thread that has it, and then for those that wait for that one as a branch.
  std::vector<std::uint32_t> threads;
};

struct Model {
  Circuit circuit;
  std::vector<Register> registers;
};

/// The part that these depend on, with them as its outputs.
Model coneOf(const Circuit& circuit, llvm::ArrayRef<Register> registers, llvm::ArrayRef<Literal> outputs);

} // namespace slc::symbolic
