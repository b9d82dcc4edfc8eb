// Turns "lane i reads lane j", given lane by lane, into a few operations on whole vectors.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc {

/// Adds to `terms` vectors whose or has, in each lane of `wanted`, the or of the lanes of `source` that are
/// routed there. The other lanes may hold anything.
///
/// Routes at one offset are a shift, routes from one lane a broadcast, and routes to one lane a reduction,
/// each under a mask. The largest such class is taken first. What no class covers well is left to a loop.
void gather(CircuitBuilder& builder, Literal source, std::uint32_t sourceLanes,
            std::vector<Circuit::Route> routes, const llvm::BitVector& wanted,
            llvm::SmallVectorImpl<Literal>& terms);

} // namespace slc
