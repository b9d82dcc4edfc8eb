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

  /// For very many easy questions it does not pay to simplify the clauses.
  enum class Questions : bool { Few, Many };

  Sat(const Circuit& circuit, Clock::time_point deadline, Questions questions = Questions::Few);
  Sat(const Sat&) = delete;
  Sat& operator=(const Sat&) = delete;
  ~Sat();

  Answer canBeTrue(Literal literal);
  /// And at least one of `anyOf`, if there are any. It is out of time after so many conflicts, too.
  Answer canAllBeTrue(llvm::ArrayRef<Literal> all, llvm::ArrayRef<Literal> anyOf = {},
                      int mostConflicts = -1);
  /// From now on one of these is true.
  void require(llvm::ArrayRef<Literal> clause);
  /// After `Yes`, the value of a free variable or of a gate that was asked about. One that does not matter is
  /// mostly false.
  bool valueOf(Literal literal) const;
  /// After `No`, whether that one of `all` was among the reasons.
  bool wasNeeded(Literal literal) const;
  /// Roughly.
  std::uint64_t bytes() const;

private:
  struct Solver;
  int encode(Literal literal);
  /// 0 unless it has been encoded.
  int numberOf(Literal literal) const;

  const Circuit& circuit_;
  std::unique_ptr<Solver> solver_;
  Store<NodeId, int> variables_;
  int count_ = 0;
};

} // namespace slc
