// The engines that work on a circuit as it is.
#pragma once

#include "analysis/proof/verdict.hpp"

namespace slc {

// Each engine takes a flat circuit with one output, which says that something has gone wrong.

/// Visits the states one by one, if there are few.
Verdict enumerateStates(const Circuit& circuit, const Budget& budget);
/// Computes all reachable states at once, with BuDDy's binary decision diagrams, in a child process.
Verdict reachSymbolically(const Circuit& circuit, const Budget& budget);
/// Asks the SAT solver for a run of each length in turn, above those known to be safe.
Verdict checkBoundedRuns(const Circuit& circuit, std::uint32_t safeDepth, const Budget& budget);
/// Looks for clauses over the latches that hold in every reachable state. A run that it finds may not be a
/// shortest.
Verdict searchForInvariant(const Circuit& circuit, const Budget& budget);
/// Merges the latches that induction shows to be always equal or constant. The behaviour stays the same.
Circuit mergeCorrespondingLatches(const Circuit& circuit, const Budget& budget);

/// Where the output is an or, proves its terms one at a time, the smallest first, and simplifies the rest
/// with each result. The behaviour stays the same.
Circuit mergeProvenParts(Circuit circuit, const Budget& budget);

/// After `Yes`, the inputs of each instant, for a circuit that has those of one instant after another.
Run inputsOfRun(const Sat& sat, const Circuit& unrolled, std::uint32_t instants, std::uint32_t inputs);

} // namespace slc
