// What the engines behind `equiv` and `verify` are given, and what they find.
#pragma once

#include "analysis/proof/sat.hpp"

#include <functional>
#include <string>

namespace slc {

struct Budget {
  Clock::time_point deadline;
  std::uint64_t bytes;
  /// For searches that cannot end in a proof.
  std::uint32_t depth;
  /// Is told, often, what is being tried and how many instants are known to be safe.
  std::function<void(llvm::StringRef method, std::uint32_t depth)> progress;

  bool expired() const { return Clock::now() > deadline; }
  double secondsLeft() const {
    return std::max(std::chrono::duration<double>(deadline - Clock::now()).count(), 0.0);
  }
  /// A part of the time that is left.
  Budget share(double fraction) const {
    Budget part = *this;
    const Clock::time_point now = Clock::now();
    if (now < deadline)
      part.deadline = now + std::chrono::duration_cast<Clock::duration>((deadline - now) * fraction);
    return part;
  }
};

/// What has stopped an engine short of an answer.
enum class Limit : std::uint8_t {
  Time,
  Memory,
  Depth,
  /// One that no budget raises.
  BuiltIn,
  /// The system has less to give than the budget allows.
  SystemMemory,
  /// From outside.
  Killed,
};

struct Verdict {
  enum Kind : std::uint8_t { Undecided, Proved, Refuted };
  Kind kind = Undecided;
  /// If undecided: nothing goes wrong in so many instants.
  std::uint32_t depth = 0;
  /// If refuted: the inputs of each instant of a shortest run that goes wrong in its last.
  std::vector<llvm::BitVector> inputs;
  /// If proved, how; if undecided, why.
  std::string reason;
  /// If undecided.
  Limit limit = Limit::Time;

  static Verdict proved(std::string how) { return {Proved, 0, {}, std::move(how)}; }
  static Verdict refuted(std::vector<llvm::BitVector> inputs) { return {Refuted, 0, std::move(inputs), ""}; }
  static Verdict safeFor(std::uint32_t depth, Limit limit) { return {Undecided, depth, {}, "", limit}; }
};

// Each engine takes a flat circuit with one output, which says that something has gone wrong.

/// Visits the states one by one, if there are few.
Verdict enumerateStates(const Circuit& circuit, const Budget& budget);
/// Computes all reachable states at once, with BuDDy's binary decision diagrams, in a child process.
Verdict reachSymbolically(const Circuit& circuit, const Budget& budget);
/// Asks the SAT solver for a run of each length in turn, above those known to be safe.
Verdict checkBoundedRuns(const Circuit& circuit, std::uint32_t safeDepth, const Budget& budget);
/// Merges the latches that induction shows to be always equal or constant. The behaviour stays the same.
Circuit mergeCorrespondingLatches(const Circuit& circuit, const Budget& budget);

/// Where the output is an or, proves its terms one at a time, the smallest first, and simplifies the rest
/// with each result. The behaviour stays the same.
Circuit mergeProvenParts(Circuit circuit, const Budget& budget);

} // namespace slc
