// The models of a program in the formats of other tools.
#pragma once

#include "analysis/finite/automaton.hpp"
#include "cps/core.hpp"

namespace slc::codegen {

std::string toKiss2(const Automaton& automaton, const cps::Interface& interface);

/// AIGER 1.0, with names, for a flat circuit. Most tools read only the binary form.
std::string toAiger(const Circuit& flat, llvm::ArrayRef<std::string> inputs,
                    llvm::ArrayRef<std::string> outputs, bool ascii);

/// Graphviz: the control graph of the core.
std::string toDot(const cps::Program& program, const Sources& sources);
/// Graphviz: the states and transitions of an automaton.
std::string toDot(const Automaton& automaton, const cps::Interface& interface, const Sources& sources);

} // namespace slc::codegen
