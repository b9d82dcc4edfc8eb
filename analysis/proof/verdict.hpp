// What the engines behind `equiv` and `verify` are given, and what they find.
#pragma once

#include "analysis/finite/sat.hpp"

#include <functional>
#include <string>

namespace slc {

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
  Budget share(double fraction) const { return within(fraction * secondsLeft()); }
  Budget within(double seconds) const;

  /// The most gates that a circuit may have, and what allows no more.
  struct Room {
    std::uint32_t gates;
    Limit limit;
  };
  Room room() const;
};

/// So many instants with the same inputs.
struct Stretch {
  llvm::BitVector inputs;
  std::uint64_t instants = 1;
};
using Run = std::vector<Stretch>;

std::uint64_t lengthOf(llvm::ArrayRef<Stretch> run);

/// What in the program has kept a question open.
struct Obstacle {
  enum Kind : std::uint8_t {
    None,
    Size,     ///< The circuit grew too large there.
    Overlap,  ///< Several threads or signals from there may be alive at once.
    LongLoop, ///< It may take more turns in an instant than are unrolled.
    Data,     ///< The answer depends on what is stored there.
    Count,    ///< The answer depends on how long that lasts.
    Unknown,  ///< A run needs float arithmetic or an `extern fn` to give some result there.
  };
  Kind kind = None;
  Location where;
  /// Which of those in the question has that place.
  std::size_t program = 0;

  /// For a user, who is shown the place.
  std::string cause() const;
  std::string cure() const;
};

struct Verdict {
  enum Kind : std::uint8_t { Undecided, Proved, Refuted };
  Kind kind = Undecided;
  /// If undecided: nothing goes wrong in so many instants.
  std::uint32_t depth = 0;
  /// If refuted: one that goes wrong in its last instant.
  Run run;
  /// If proved, how; if undecided, why.
  std::string reason;
  /// If undecided.
  Limit limit = Limit::Time;
  /// Also of a run that may not be real.
  Obstacle obstacle = {};
  bool isShortest = false;

  static Verdict proved(std::string how) { return {Proved, 0, {}, std::move(how)}; }
  static Verdict refuted(Run run) { return {Refuted, 0, std::move(run), ""}; }
  static Verdict refutedAtBest(Run run) { return {Refuted, 0, std::move(run), "", {}, {}, true}; }
  static Verdict safeFor(std::uint32_t depth, Limit limit) { return {Undecided, depth, {}, "", limit}; }
};

/// Tells whether the question is settled. If not, `best` has the greater depth and the later limit.
bool settles(Verdict found, Verdict& best);
/// Says why there was no proof, and what ended the search for a run. If more time might have helped either,
/// that is the limit.
Verdict explained(Verdict search, const std::string& whyNoProof, bool proofLackedTime = false);
/// What an engine did, as the end of a sentence.
std::string howItEnded(Limit limit);

} // namespace slc
