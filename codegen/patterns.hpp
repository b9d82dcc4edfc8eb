// Masks, routes and tables in the compact forms of the runtime, whose size does not grow with a regular one.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc::codegen {

/// Initialisers of `sl::Stripe`.
std::vector<std::string> stripesOf(const llvm::BitVector& mask);
/// Initialisers of `sl::Progression`.
std::vector<std::string> progressionsOf(llvm::ArrayRef<Circuit::Route> routes);

/// Initialisers of `sl::Column`, for the entries of one letter in all states.
std::vector<std::string> columnsOf(std::uint32_t letter, llvm::ArrayRef<std::uint64_t> entries);

} // namespace slc::codegen
