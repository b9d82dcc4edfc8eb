// Runs the core directly, on states that can be copied and compared.
#pragma once

#include "cps/liveness.hpp"

#include <llvm/ADT/BitVector.h>

namespace slc {

/// It serves the bounded search through programs that are not finite, and the estimate of how busy one is.
class CoreMachine {
public:
  /// The threads between two instants, sorted, without duplicates, and with signals numbered as they are met.
  /// Equal states behave alike; states that differ only in names are usually equal.
  using State = std::vector<std::int32_t>;

  struct Reaction {
    State next;
    /// For each global signal, laid out flat.
    llvm::BitVector present;
    /// The threads that did more than go on waiting.
    std::uint64_t moved = 0;
    std::uint64_t steps = 0;
  };

  CoreMachine(const cps::Program& program, const cps::Liveness& liveness)
      : program_(program), liveness_(liveness) {}

  State start() const;
  /// `given` are the first so many global signals. No result if the instant takes more than `mostSteps`.
  std::optional<Reaction> react(const State& state, const llvm::BitVector& given,
                                std::uint64_t mostSteps) const;

private:
  const cps::Program& program_;
  const cps::Liveness& liveness_;
};

} // namespace slc
