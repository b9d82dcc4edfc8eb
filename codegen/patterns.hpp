// Masks and routes in the compact form of runtime/sl/lanes.hpp, whose size does not grow with a regular one.
#pragma once

#include "analysis/circuit.hpp"

namespace slc::codegen {

/// Initialisers of `sl::Stripe`.
std::vector<std::string> stripesOf(const llvm::BitVector& mask);
/// Initialisers of `sl::Progression`.
std::vector<std::string> progressionsOf(llvm::ArrayRef<Circuit::Route> routes);

} // namespace slc::codegen
