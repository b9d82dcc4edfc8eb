// A program with values as a circuit of single bits, for other tools.
#pragma once

#include "analysis/finite/circuit.hpp"
#include "cps/core.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

struct NamedCircuit {
  Circuit circuit;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
};

/// The inputs are those of `symbolic::bitNames`, and then the results that are left unknown. The outputs are
/// named likewise, and the last says that the program has faulted; all others are then zero, and so is the
/// value of an absent one. None, and an error, unless the circuit can be proved to be the program.
std::optional<NamedCircuit> bitCircuit(const cps::Program& program, Diagnostics& diagnostics);

} // namespace slc
