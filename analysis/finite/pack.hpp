// From a netlist to an optimised circuit.
#pragma once

#include "analysis/finite/circuit.hpp"
#include "analysis/finite/netlist.hpp"

namespace slc {

/// Makes each family of wires one vector. For code.
Circuit packIntoWords(const Netlist& netlist);

/// Keeps each wire single, and unrolls the cycles within an instant, so that there are only inputs, latches,
/// and and xor. For proofs and exports. The netlist must have no integer counters. No result past
/// `mostNodes`.
std::optional<Circuit> flatten(const Netlist& netlist, std::uint32_t mostNodes);

} // namespace slc
