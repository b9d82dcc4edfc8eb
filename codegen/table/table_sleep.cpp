#include "codegen/table/table_sleep.hpp"

#include "codegen/writer.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

using std::to_string;

/// What becomes of each state if no input comes.
class Drift {
public:
  /// As in `sl::Stretch`.
  struct Future {
    std::uint32_t idle = 0;
    std::uint32_t lap = 0;
  };

  explicit Drift(const Automaton& automaton) : automaton_(automaton), futures_(automaton.states()) {
    llvm::BitVector seen(automaton.states());
    for (std::uint32_t start = 0; start < automaton.states(); ++start) {
      std::vector<std::uint32_t> path;
      std::uint32_t end = start;
      for (; drifts(end) && !seen[end]; end = next(end)) {
        seen.set(end);
        path.push_back(end);
      }
      const auto cycle = llvm::find(path, end);
      for (const std::uint32_t state : llvm::make_range(cycle, path.end()))
        futures_[state].lap = static_cast<std::uint32_t>(path.end() - cycle);
      std::uint32_t idle = futures_[end].idle;
      if (idle == 0 && isQuiet(end)) continue;
      for (const std::uint32_t state : llvm::reverse(path)) futures_[state].idle = ++idle;
    }
  }

  std::uint32_t next(std::uint32_t state) const { return automaton_.row(state)[0].next; }
  bool drifts(std::uint32_t state) const { return isQuiet(state) && next(state) != state; }
  Future futureOf(std::uint32_t state) const { return futures_[state]; }

private:
  bool isQuiet(std::uint32_t state) const {
    return automaton_.outputSets[automaton_.row(state)[0].outputs].none();
  }

  const Automaton& automaton_;
  std::vector<Future> futures_;
};

/// Initialisers of `sl::Stretch`.
std::vector<std::string> stretchesOf(const Automaton& automaton) {
  struct Stretch {
    std::uint32_t first, step, count, exit;
  };
  const Drift drift(automaton);
  std::vector<Stretch> stretches;
  std::vector<std::optional<std::uint32_t>> stretchOf(automaton.states());
  const auto isLeft = [&](std::uint32_t state) { return drift.drifts(state) && !stretchOf[state]; };
  for (std::uint32_t first = 0; first < automaton.states(); ++first) {
    if (!isLeft(first)) continue;
    Stretch stretch{first, drift.next(first) > first ? drift.next(first) - first : 1, 0, first};
    for (; stretch.exit == first + stretch.count * stretch.step && isLeft(stretch.exit) &&
           drift.futureOf(stretch.exit).lap == drift.futureOf(first).lap;
         ++stretch.count) {
      stretchOf[stretch.exit] = static_cast<std::uint32_t>(stretches.size());
      stretch.exit = drift.next(stretch.exit);
    }
    stretches.push_back(stretch);
  }
  std::vector<std::string> rows;
  for (const auto& [first, step, count, exit] : stretches) {
    const Drift::Future future = drift.futureOf(first);
    const std::uint32_t onward = stretchOf[exit].value_or(static_cast<std::uint32_t>(stretches.size()));
    std::vector<std::string> numbers;
    for (const std::uint32_t number : {first, step, count, exit, onward, future.idle, future.lap})
      numbers.push_back(to_string(number));
    rows.push_back("{" + llvm::join(numbers, ", ") + "}");
  }
  return rows;
}

} // namespace

void addSleep(MachineCode& code, const Automaton& automaton, const TablePlan& plan) {
  const std::vector<std::string> stretches = stretchesOf(automaton);
  code.sleepInclude = stretches.empty() ? "sl/silence.hpp" : "sl/stretches.hpp";
  code.idle = "  Machine probe = *this;\n"
              "  return sl::stepSilently<Inputs, Outputs>(probe) ? sl::forever : 0;\n";
  if (stretches.empty()) return;

  Writer table;
  table.line("// Where the states go if no input comes.");
  table.block(
      "constexpr sl::Stretch<" + unsignedType(bitsFor(automaton.states())) + "> stretches[] =",
      [&] { table.list(stretches); }, ";");
  code.definitions += table.take();

  std::string state = "state_.at";
  if (plan.rowBits != 0) state += " % " + to_string(plan.rowBits) + "u";
  if (plan.stride != 1) state += " / " + to_string(plan.stride) + "u";
  const std::string scale = plan.stride == 1 ? "" : " * " + to_string(plan.stride) + "u";
  code.idle = "  const uint32_t instants = sl::idleWhileDrifting(stretches, " + state +
              ");\n  if (instants != 0) return instants;\n" + code.idle;
  code.skip = "  state_.at = static_cast<" + unsignedType(plan.stateBits) + ">(sl::drift(stretches, " +
              state + ", instants)" + scale + ");\n";
}

} // namespace slc::codegen
