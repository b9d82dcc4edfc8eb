// The size of a decision diagram depends on the order of its variables, exponentially.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc {

/// The inputs and latches of a flat circuit, with those that work together near each other.
std::vector<NodeId> orderVariables(const Circuit& circuit);

} // namespace slc
