// The finite models of one program, each made when it is first asked for.
#pragma once

#include "analysis/finite/automaton.hpp"
#include "analysis/finite/unroll.hpp"

namespace slc {

/// Whether the program has only pure signals. If not, reports that `what` cannot take it.
bool requirePure(const cps::Program& program, const llvm::Twine& what, Diagnostics& diagnostics,
                 Code code = Code::Limit);

/// A function that has no result has put the reason into the diagnostics that it was given.
class Models {
public:
  explicit Models(const cps::Program& program) : program_(program), liveness_(program) {}

  const cps::Program& program() const { return program_; }
  const cps::Liveness& liveness() const { return liveness_; }

  bool isFinite(Diagnostics& diagnostics);
  /// With replicas packed into words, for code.
  std::optional<Circuit> packedCircuit(std::uint32_t mostWires, Diagnostics& diagnostics);
  /// Of single gates and latches, for proofs and exports.
  std::optional<Circuit> flatCircuit(std::uint32_t mostWires, Diagnostics& diagnostics);
  std::optional<Automaton> minimalAutomaton(std::uint32_t mostWires, const ExplorationBudget& budget,
                                            Diagnostics& diagnostics);
  /// The same, up to the stated limits.
  std::optional<Automaton> minimalAutomaton(Diagnostics& diagnostics);

private:
  std::optional<Netlist> netlist(const UnrollOptions& options, Diagnostics& diagnostics);
  Location start() const;

  const cps::Program& program_;
  const cps::Liveness liveness_;
  std::optional<Finiteness> proof_;
};

} // namespace slc
