// Random SL programs over all statements. The same seed gives the same text on every machine.
#pragma once

#include <cstdint>
#include <string>

namespace slc::test {

enum class Flavour : std::uint8_t {
  /// Deep nests of everything, with recursion and signals that escape.
  Nested,
  /// The same, kept to the class that the finiteness analysis promises to accept.
  Finite,
  /// Arrays, and threads replicated by `for` and `par` with all sorts of neighbours.
  Replicated,
  /// Many copies of dynamic threads, so that workers have something to steal.
  Wide,
  /// Few signals and few states, for exhaustive search.
  Tiny,
  /// Finite, with bounds, counts and indices that are worked out from loop variables.
  Numbers,
  /// Values of every type in every statement, and now and then a fault. Their host is that of host.hpp.
  Values,
  /// The same, where no `thread` statement can run again.
  FiniteValues,
  /// The same, in many copies.
  WideValues,
  /// A few short threads that talk, with counts and small values: few enough states for exhaustive search.
  Controller,
  /// Variables that are carried through every kind of control, and often shown. Nothing can fault.
  Variables,
  /// Threads that talk all the time, through signals of every kind. Nothing can fault.
  Signals,
};

constexpr bool hasValues(Flavour flavour) { return flavour >= Flavour::Values; }
constexpr bool isFinite(Flavour flavour) {
  return flavour == Flavour::Finite || flavour == Flavour::Replicated || flavour == Flavour::Tiny ||
         flavour == Flavour::Numbers || flavour == Flavour::FiniteValues || flavour == Flavour::Controller ||
         flavour == Flavour::Variables || flavour == Flavour::Signals;
}

/// Most of these pass the gates, but not all: some loops and calls are left to chance.
std::string randomProgram(std::uint64_t seed, Flavour flavour);
/// The parts of it that have a generator of their own.
std::string randomController(std::uint64_t seed);
std::string randomProgramOnNumbers(std::uint64_t seed);
std::string randomProgramOnSignals(std::uint64_t seed);
std::string randomProgramOnVariables(std::uint64_t seed);
std::string randomValuedProgram(std::uint64_t seed, Flavour flavour);

/// The program with one small change to a signal, a count or an operator.
std::string mutant(const std::string& program, std::uint64_t seed);

} // namespace slc::test
