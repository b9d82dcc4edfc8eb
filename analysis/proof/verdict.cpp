#include "analysis/proof/verdict.hpp"

#include "frontend/limits.hpp"

#include <llvm/Support/ErrorHandling.h>

namespace slc {

Budget Budget::within(double seconds) const {
  Budget part = *this;
  part.deadline = std::min(deadline, Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds)));
  return part;
}

/// Building a circuit of pure signals does not look at the clock, so its size is what has to fit the budget.
Budget::Room Budget::room() const {
  constexpr double bytesForAGate = 400;
  constexpr double gatesInASecond = 200000;
  const auto [gates, limit] =
      std::min({std::pair(double{limits::flatCircuitWires}, Limit::BuiltIn),
                std::pair(static_cast<double>(bytes) / bytesForAGate, Limit::Memory),
                std::pair(std::max(secondsLeft(), 0.05) * gatesInASecond, Limit::Time)});
  return {static_cast<std::uint32_t>(gates), limit};
}

std::string Obstacle::cause() const {
  switch (kind) {
  case Size: return "the circuit grew too large here";
  case Overlap: return "several threads or signals from here may be alive at once";
  case LongLoop:
    return "this may run more than " + std::to_string(limits::turnsInDoubt) + " times in one instant";
  case Data: return "the answer depends on all the values that this can take";
  case Count: return "the answer depends on how long this lasts";
  default: return "the result of float arithmetic or of an 'extern fn' here is left unknown";
  }
}

std::string Obstacle::cure() const {
  switch (kind) {
  case Size: return "take smaller arrays, fewer replicas or fewer turns, with -D if they are consts";
  case Overlap: return "a proof needs a bound on them: start the thread once, or run it with '||'";
  case LongLoop: return "give the loop a small bound, as with 'min(n, 200)'";
  case Data: return "try a narrower type, or smaller bounds with -D";
  case Count: return "make the counts consts, and prove the property for shorter ones with -D";
  default: return "work it out in integers, or clamp the result to what you know of it";
  }
}

std::uint64_t lengthOf(llvm::ArrayRef<Stretch> run) {
  std::uint64_t instants = 0;
  for (const Stretch& stretch : run) instants += stretch.instants;
  return instants;
}

std::string howItEnded(Limit limit) {
  switch (limit) {
  case Limit::Time: return "ran out of time (--timeout)";
  case Limit::Memory: return "ran out of memory (--memory)";
  case Limit::Depth: return "ended at --depth";
  case Limit::BuiltIn: return "outgrew a limit that no option raises";
  case Limit::SystemMemory: return "ran out of memory (the system gave less than --memory)";
  case Limit::Killed: return "got killed from outside, perhaps for lack of memory";
  }
  llvm_unreachable("every limit is listed");
}

bool settles(Verdict found, Verdict& best) {
  found.depth = std::max(found.depth, best.depth);
  if (found.obstacle.kind == Obstacle::None && found.kind == Verdict::Undecided)
    found.obstacle = best.obstacle;
  best = std::move(found);
  return best.kind != Verdict::Undecided;
}

Verdict explained(Verdict search, const std::string& whyNoProof, bool proofLackedTime) {
  if (search.kind != Verdict::Undecided) return search;
  search.reason = whyNoProof + "; the search " + howItEnded(search.limit);
  if (proofLackedTime) search.limit = Limit::Time;
  return search;
}

} // namespace slc
