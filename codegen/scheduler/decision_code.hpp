// The scheduler's C++ for the end of an instant: where each thread that looks at it resumes.
#pragma once

#include "codegen/scheduler/wait_code.hpp"

namespace slc::codegen {

class DecisionCode {
public:
  DecisionCode(const cps::Program& program, const FramePlan& plan, const WaitCode& waits);

  /// The body of the function that gives the point at which a thread resumes.
  void writeDecide(Writer& out, std::uint32_t part);
  /// Whether some decision leads to a `Capture`.
  bool captures() const;
  /// The body of the function that then takes it, given the `point` that was decided on.
  void writeCaptures(Writer& out) const;
  /// For each point, where a thread goes on that nothing aborts; empty if the above had no use for that.
  const std::vector<std::string>& sequels() const { return sequels_; }

private:
  /// How a decision names its own point, the one after that, and the point at which the thread goes on.
  struct Names {
    std::string self;
    std::string frozen;
    std::string sequel;
  };
  std::string decision(FramePlan::Point point, const Names& names) const;
  void choose(Writer& out, cps::EquationId id, const std::string& sequel) const;
  std::string sequelOf(cps::EquationId id) const;

  const cps::Program& program_;
  const FramePlan& plan_;
  const WaitCode& waits_;
  std::vector<std::string> sequels_;
};

} // namespace slc::codegen
