// A circuit that is being made from programs with values: its limits, and what it leaves unknown.
#pragma once

#include "analysis/finite/netlist.hpp"
#include "analysis/finite/sat.hpp"
#include "analysis/symbolic/words.hpp"

#include <map>

namespace slc::symbolic {

/// The result of float arithmetic or of an `extern fn`: inputs of the circuit, which may be anything.
struct Unknown {
  std::string function;
  Location where;
  Word arguments;
  Word result;
  std::uint32_t firstInput;
  std::size_t program;
};

class Workshop : public WordBuilder {
public:
  struct Room {
    std::uint32_t gates;
    Clock::time_point deadline = Clock::time_point::max();
  };

  explicit Workshop(Room limits) : room(limits) {}

  /// Throws `TooLarge` if there is no more room or time.
  void spend(std::size_t steps = 1);
  /// False only if no values of the inputs and the latches make it true.
  bool mayHold(Literal literal);
  /// The same arguments give the same result, also if they are only equal to those of a settled call.
  Word unknown(const std::string& function, const Word& arguments, std::size_t width);
  /// From now on the calls so far are settled. Their arguments must no longer wait for any signal.
  void settleUnknowns() { settled_ = unknowns.size(); }

  /// At the end of an instant, since they may be in terms of its stand-ins.
  void forgetResults() { results_.clear(); }

  const Room room;
  /// Which of the programs in the circuit is being added. `where` is a place in that one.
  std::size_t program = 0;
  std::vector<Unknown> unknowns;

private:
  std::optional<Sat> sat_;
  std::map<std::pair<std::string, Word>, Word> results_;
  std::size_t settled_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t nextLook_ = 0;
};

/// Tells how far to unroll a loop within an instant.
class Turns {
public:
  enum Next : std::uint8_t { Taken, Impossible, TooMany };
  /// For a turn that is taken if `guard` holds.
  Next next(Workshop& shop, Literal guard);

private:
  Literal last_ = no;
  std::uint32_t inDoubt_ = 0;
};

} // namespace slc::symbolic
