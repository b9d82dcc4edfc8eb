// The core as a netlist: the construction in the proof of the paper's second Mealy theorem.
#pragma once

#include "analysis/finite/finiteness.hpp"
#include "analysis/finite/netlist.hpp"

namespace slc {

struct UnrollOptions {
  std::uint32_t mostWires;
  /// Keeps the counters of single threads as integers. Otherwise all are spelt out in latches.
  bool integerCounters = false;
};

/// For an open interface, all its signals are both the inputs and the outputs.
std::variant<Netlist, TooLarge> unroll(const cps::Program& program, const cps::Liveness& liveness,
                                       const Finiteness& proof, const UnrollOptions& options);

/// The first instants of any program, finite or not, as a netlist without state. Its inputs and outputs are
/// those of one instant after another.
std::variant<Netlist, TooLarge> unrollInstants(const cps::Program& program, const cps::Liveness& liveness,
                                               std::uint32_t instants, const UnrollOptions& options);

} // namespace slc
