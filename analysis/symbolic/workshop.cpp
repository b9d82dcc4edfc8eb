#include "analysis/symbolic/workshop.hpp"

#include "frontend/limits.hpp"

namespace slc::symbolic {

void Workshop::spend(std::size_t steps) {
  // Steps on constants make no gates.
  constexpr std::uint64_t stepsForAGate = 8;
  constexpr std::uint64_t stepsBetweenLooks = 256;
  steps_ += steps;
  if (circuit.nodes.size() > room.gates || steps_ > stepsForAGate * room.gates) throw TooLarge{where};
  if (steps_ < nextLook_) return;
  nextLook_ = steps_ + stepsBetweenLooks;
  if (Clock::now() > room.deadline) throw TooLarge{where};
}

bool Workshop::mayHold(Literal literal) {
  if (literal.isConstant()) return literal == yes;
  if (!sat_) sat_.emplace(circuit, room.deadline);
  constexpr int mostConflicts = 2000;
  return sat_->canAllBeTrue(literal, {}, mostConflicts) != Sat::No;
}

Word Workshop::unknown(const std::string& function, const Word& arguments, std::size_t width) {
  const auto [entry, isNew] = results_.try_emplace({function, arguments});
  if (!isNew) return entry->second;
  const std::uint32_t firstInput = circuit.inputs;
  Word result = newInputs(width);
  unknowns.push_back({function, where, arguments, result, firstInput, program});
  for (const Unknown& other : llvm::makeArrayRef(unknowns).take_front(settled_)) {
    if (other.function == function) result = choose(equal(arguments, other.arguments), other.result, result);
    spend();
  }
  return entry->second = result;
}

Turns::Next Turns::next(Workshop& shop, Literal guard) {
  if (guard == no) return Impossible;
  const Literal before = std::exchange(last_, guard);
  if (before == no || before == guard) return Taken;
  if (!shop.mayHold(guard)) return Impossible;
  return ++inDoubt_ > limits::turnsInDoubt ? TooMany : Taken;
}

} // namespace slc::symbolic
