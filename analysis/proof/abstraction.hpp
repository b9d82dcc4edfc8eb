// Proves a property from as few registers as will do.
//
// # Leaving out, and putting back
//
// A register that is left out holds any value in each instant, so a count that is left out ends at any time.
// That only adds runs, and a proof stands. If there is a run that goes wrong, the SAT solver is asked for a
// real one in which the threads that are kept go the same way, with a switch for each other register. Either
// it finds one, or the switches that it needed are put back. It is offered the places of threads first and
// long counts last, since those make the runs long.
#pragma once

#include "analysis/proof/verdict.hpp"
#include "analysis/symbolic/model.hpp"

namespace slc {

class Abstraction {
public:
  /// The model has one output, which says that something has gone wrong.
  explicit Abstraction(const symbolic::Model& model) : model_(model), isKept_(model.registers.size()) {}

  /// It may be called again, and goes on from the registers that it has put back.
  Verdict refine(const Budget& budget);

private:
  Circuit abstracted() const;
  /// None once it has put back enough to rule out the suspect.
  std::optional<Verdict> explain(const Budget& budget);
  Verdict conclude(Verdict verdict) const;

  const symbolic::Model& model_;
  llvm::BitVector isKept_;
  /// A run of the abstraction that goes wrong, until it is explained.
  Run suspect_;
};

} // namespace slc
