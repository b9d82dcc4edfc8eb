// Every size past which slc refuses with the code `limit`. docs/limits.md states the same figures.
#pragma once

#include <cstdint>

namespace slc::limits {

constexpr std::uint32_t sourceBytes = 8U << 20;
/// The parse tree takes up to 600 bytes for each.
constexpr std::uint32_t tokens = 5000000;
constexpr std::uint32_t nesting = 256;
/// Operators, calls and blocks around one operand of a value, counted through the fns that it calls; and
/// structs and arrays around one scalar.
constexpr std::uint32_t valueDepth = 1000;
/// One value, in memory.
constexpr std::uint32_t valueBytes = 1U << 16;
/// The values of all top-level signals together.
constexpr std::uint32_t globalValueBytes = 1U << 24;
/// The size of an array in `any` or `all`.
constexpr std::uint32_t signalsInAny = 1U << 16;
/// Operations and scalars copied to work out the typed consts and initial values of a program.
constexpr std::uint64_t constantSteps = 1U << 24;
/// Global signals in all, and signals or threads made in one burst of `for`, `par` and `repeat`.
constexpr std::uint32_t replicas = 1U << 24;
/// Defs, counting each once for each set of const arguments.
constexpr std::uint32_t instances = 1U << 20;
/// Statements and operands that the gates look at, counting each once for each value that matters.
constexpr std::uint64_t gateSteps = 1U << 26;
/// Equations of the core, plus the operands of their conditions and expressions.
constexpr std::uint32_t coreSize = 1U << 21;
/// Parameters, summed over the equations of the core.
constexpr std::uint64_t coreParameters = 1U << 23;
/// `watch`, `now` and `when` around one statement, counted through calls.
constexpr std::uint32_t contextDepth = 1U << 15;
/// Wires of a circuit before it is optimised.
constexpr std::uint32_t circuitWires = 1U << 22;
/// The same, where replicas are not packed into words: for proofs, tables and exports.
constexpr std::uint32_t flatCircuitWires = 1U << 21;
/// Turns of one loop in one instant that a proof unrolls, where values decide whether they are taken. With
/// fewer, a loop over any `u8` would be cut off.
constexpr std::uint32_t turnsInDoubt = 300;
/// States times input combinations of an automaton before it is minimised.
constexpr std::uint32_t automatonTransitions = 1U << 22;
/// Gates, latches and outputs evaluated while it is explored.
constexpr std::uint64_t automatonWork = 1U << 30;
/// Transitions times inputs and outputs of an automaton that is printed.
constexpr std::uint64_t automatonColumns = 1U << 28;
/// Errors, and warnings, reported for one file.
constexpr std::uint32_t diagnostics = 1000;

} // namespace slc::limits
