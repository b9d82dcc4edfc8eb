// The parts of the generated files that depend on what a program declares. Each function adds the fields that
// the patterns of embedding.cpp name; a field is empty where a program has nothing of the kind.
#pragma once

#include "codegen/embedding/host_names.hpp"
#include "codegen/embedding/pattern.hpp"

namespace slc::codegen {

/// Enums and structs.
void addTypes(const HostNames& names, Fields& fields);
/// Inputs, outputs and the mailbox.
void addSignals(const HostNames& names, Fields& fields);
/// `extern fn` and `extern def`.
void addHostFunctions(const HostNames& names, Fields& fields);
/// Definitions of those that do nothing, for a host to start from.
std::string emptyHostFunctions(const HostNames& names);

/// Whether NAME.h declares the function. It leaves those of the C library to their own headers, and in C++
/// the name of the machine is a namespace.
bool isDeclaredInHeader(const HostNames& names, const cps::HostFunction& function);

} // namespace slc::codegen
