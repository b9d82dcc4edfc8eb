// An output is monotonic in a state if asking only for the ones of each row that gives it, and not for the
// zeros, gives it for no further input. Whether there is such an input is a SAT question.
#include "analysis/proof/monotonic.hpp"

#include "analysis/finite/sat.hpp"

namespace slc {
namespace {

class StateCheck {
public:
  StateCheck(const kiss2::Machine& machine, std::uint32_t state, Clock::time_point deadline,
             Diagnostics& diagnostics)
      : machine_(machine), state_(state), deadline_(deadline), diagnostics_(diagnostics) {}

  bool isMonotonic(std::uint32_t output) {
    std::vector<const kiss2::Row*> rows;
    for (const std::uint32_t index : machine_.rowsOf[state_])
      if (machine_.rows[index].outputs[output] == '1') rows.push_back(&machine_.rows[index]);
    Literal given = Literal::constant(false);
    Literal implied = given;
    for (const kiss2::Row* row : rows) {
      given = builder_.either(given, product(*row, true));
      implied = builder_.either(implied, product(*row, false));
    }
    if (given == implied) return true;
    if (!sat_) sat_.emplace(builder_.circuit, deadline_);
    const Sat::Answer answer = sat_->canBeTrue(builder_.both(implied, ~given));
    if (answer == Sat::Yes) report(rows, output);
    if (answer == Sat::OutOfTime)
      diagnostics_
          .report(Code::Limit, rows[0]->where, "it takes too long to tell whether the outputs are monotonic")
          .advise(advice);
    return answer == Sat::No;
  }

private:
  static constexpr const char* advice = "SL cannot react to absence within an instant; --dual-rail takes any "
                                        "machine, with an input not_x beside each x";

  Literal product(const kiss2::Row& row, bool withZeros) {
    Literal result = Literal::constant(true);
    for (std::uint32_t i = 0; i < machine_.inputs; ++i)
      if (row.inputs[i] == '1' || (withZeros && row.inputs[i] == '0'))
        result = builder_.both(result, builder_.input(i).invertedIf(row.inputs[i] == '0'));
    return result;
  }

  void report(llvm::ArrayRef<const kiss2::Row*> rows, std::uint32_t output) {
    std::string more;
    for (std::uint32_t i = 0; i < machine_.inputs; ++i) more += sat_->valueOf(builder_.input(i)) ? '1' : '0';
    const kiss2::Row& row = **llvm::find_if(rows, [&](const kiss2::Row* each) {
      return std::equal(more.begin(), more.end(), each->inputs.begin(),
                        [](char has, char wants) { return wants != '1' || has == '1'; });
    });
    std::string fewer = more;
    for (std::uint32_t i = 0; i < machine_.inputs; ++i)
      if (row.inputs[i] == '0') fewer[i] = '0';
    diagnostics_
        .report(Code::NotMonotonic, row.where,
                "the outputs are not monotonic: in state " + quote(machine_.states[state_]) + ", input " +
                    fewer + " gives y[" + llvm::Twine(output) + "], but the larger input " + more +
                    " does not")
        .advise(advice);
  }

  const kiss2::Machine& machine_;
  std::uint32_t state_;
  Clock::time_point deadline_;
  Diagnostics& diagnostics_;
  CircuitBuilder builder_;
  std::optional<Sat> sat_;
};

} // namespace

bool checkMonotonic(const kiss2::Machine& machine, Diagnostics& diagnostics) {
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(10);
  for (std::size_t i = 0; i < machine.states.size(); ++i) {
    const auto state = static_cast<std::uint32_t>((machine.start + i) % machine.states.size());
    StateCheck check(machine, state, deadline, diagnostics);
    for (std::uint32_t output = 0; output < machine.outputs && !machine.rowsOf[state].empty(); ++output)
      if (!check.isMonotonic(output)) return false;
  }
  return true;
}

} // namespace slc
