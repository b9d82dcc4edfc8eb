// A symbolic machine as a sequential circuit, with a program counter for each thread.
//
// # One for each site
//
// The threads and blocks from one site share their latches. That is right as long as only one of them is
// alive at the end of any instant, and nothing here assumes it: the reaction has a gap for the case that
// there are two. The places that need a number are found by running the machine from each new one, with all
// else unknown.
#pragma once

#include "analysis/symbolic/machine.hpp"
#include "analysis/symbolic/model.hpp"

namespace slc::symbolic {

/// The reaction in any state that the latches may hold. They are added to the circuit and to `registers`, and
/// are all zero at the start. Throws `TooLarge`.
Reaction reactInLatches(Machine& machine, llvm::ArrayRef<Occurrence> inputs, Workshop& shop,
                        std::vector<Register>& registers);

} // namespace slc::symbolic
