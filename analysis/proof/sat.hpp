// Questions about a circuit's gates, put to CaDiCaL.
#pragma once

#include "analysis/finite/circuit.hpp"

#include <chrono>
#include <memory>

namespace slc {

using Clock = std::chrono::steady_clock;

/// Every node but an and or a xor is a free variable. The circuit may grow between questions; only the gates
/// that a question reads are given to the solver.
class Sat {
public:
  enum Answer : std::uint8_t { No, Yes, OutOfTime };

  Sat(const Circuit& circuit, Clock::time_point deadline);
  Sat(const Sat&) = delete;
  Sat& operator=(const Sat&) = delete;
  ~Sat();

  Answer canBeTrue(Literal literal);
  /// After `Yes`, the value of a free variable. One that does not matter is mostly false.
  bool valueOf(Literal literal) const;
  /// Roughly.
  std::uint64_t bytes() const;

private:
  struct Solver;
  int encode(Literal literal);

  const Circuit& circuit_;
  std::unique_ptr<Solver> solver_;
  Store<NodeId, int> variables_;
  int count_ = 0;
};

/// After `Yes`, the inputs of each instant, for a circuit that has those of one instant after another.
std::vector<llvm::BitVector> inputsOfRun(const Sat& sat, const Circuit& run, std::uint32_t instants,
                                         std::uint32_t inputs);

} // namespace slc
