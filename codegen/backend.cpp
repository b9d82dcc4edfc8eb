// # Choosing
//
// Each back end that can take the program gives an estimate, of processor cycles in an instant or of bytes of
// code, and the lowest wins. A circuit and a table cost the same in every instant, and direct code about
// so much for each thread, so theirs are counts. The
// scheduler costs what moves, so the core is run for a moment on random inputs to see how much does. The
// constants were fitted to the workloads of bench/ and are right to about a factor of two, while the back
// ends mostly differ by far more.
#include "codegen/backend.hpp"

#include "analysis/finite/core_machine.hpp"
#include "analysis/finite/models.hpp"
#include "analysis/finite/resubstitute.hpp"
#include "codegen/circuit/circuit_code.hpp"
#include "codegen/direct/direct_code.hpp"
#include "codegen/direct/estimates.hpp"
#include "codegen/scheduler/scheduler_code.hpp"
#include "codegen/table/table_code.hpp"
#include "cps/flow.hpp"
#include "frontend/limits.hpp"

#include <random>

namespace slc::codegen {
namespace {

/// What `auto` may spend on a back end that nobody has asked for.
constexpr std::uint32_t wiresForAnyProgram = 1U << 19;
constexpr std::uint32_t wiresForATable = 1U << 16;
constexpr ExplorationBudget explorationForATable{1U << 16, 1U << 26};
/// C++ compilers take more than linear time over one function.
constexpr std::uint32_t mostGatesWorthCompiling = 20000;
constexpr std::uint32_t mostGatesToPolishOnTrial = 300;

/// Whether some thread may go round a cycle that never waits or sleeps, and so work in every instant.
bool hasBusyThreads(const cps::Program& program) {
  Graph steps(program.equations.size());
  for (const cps::EquationId id : program.equations.ids()) {
    const cps::Equation& equation = program[id];
    const auto* await = equation.as<cps::Await>();
    const bool waitsForOne = await != nullptr && program.operands[await->cond].kind != cps::Cond::True;
    if (waitsForOne || equation.as<cps::Join>() != nullptr) continue;
    if (const auto* iterate = equation.as<cps::Iterate>())
      steps.addEdge(id.index, iterate->exit.index);
    else
      for (const cps::EquationId next : successorsOf(equation.term)) steps.addEdge(id.index, next.index);
  }
  return steps.components().cyclic.any();
}

/// The threads that move in an average instant after the first; none if even a few instants are too much.
std::optional<double> activity(const Models& models) {
  constexpr std::uint64_t budget = 1U << 20;
  constexpr unsigned enoughInstants = 256;
  const CoreMachine machine(models.program(), models.liveness());
  CoreMachine::State state = machine.start();
  llvm::BitVector inputs(models.program().interface.inputs);
  std::mt19937 random; // NOLINT(cert-msc51-cpp): output must be reproducible.
  std::uint64_t steps = 0;
  std::uint64_t moved = 0;
  unsigned instants = 0;
  for (; instants < enoughInstants && steps < budget; ++instants) {
    for (unsigned i = 0; i < inputs.size(); ++i)
      if (random() % (instants == 0 ? 2 : 8) == 0) inputs.flip(i);
    std::optional<CoreMachine::Reaction> reaction = machine.react(state, inputs, budget);
    if (!reaction) break;
    steps += reaction->steps + reaction->present.size() / 8 + models.program().variables.size() / 8;
    if (instants > 0) moved += reaction->moved;
    state = std::move(reaction->next);
  }
  return instants < 2 ? std::nullopt : std::optional(static_cast<double>(moved) / (instants - 1));
}

class Chooser {
public:
  Chooser(const cps::Program& program, const cps::Program* sharingCalls, const Sources& sources,
          const Request& request, Diagnostics& diagnostics)
      : program_(program), sharingCalls_(sharingCalls), sources_(sources), request_(request),
        diagnostics_(diagnostics), models_(program) {}

  std::optional<Choice> run() {
    switch (request_.backend) {
    case Backend::Scheduler: break;
    case Backend::Circuit:
      circuit_ = models_.packedCircuit(limits::circuitWires, diagnostics_);
      if (!circuit_) return std::nullopt;
      break;
    case Backend::Direct:
      if (!planDirect(diagnostics_)) return std::nullopt;
      break;
    case Backend::Table:
      automaton_ = models_.minimalAutomaton(diagnostics_);
      if (!automaton_) return std::nullopt;
      break;
    case Backend::Auto: return cheapest();
    }
    return Choice{request_.backend, {"it was asked for"}, emit(request_.backend)};
  }

private:
  bool forSize() const { return request_.goal == Goal::Size; }

  MachineCode emit(Backend backend) const {
    if (backend == Backend::Table)
      return tableCode(*automaton_, TablePlan(*automaton_, program_.interface, forSize()),
                       program_.interface);
    if (backend == Backend::Circuit) {
      const Circuit polished = request_.goal == Goal::Plain ? *circuit_ : resubstitute(*circuit_);
      return circuitCode(polished, CircuitPlan(polished), sources_, forSize());
    }
    if (backend == Backend::Direct) return directCode(direct_->plan);
    return schedulerCode(program_, sources_);
  }

  std::string excuse(const Diagnostics& refusal) const {
    const Diagnostic first = refusal.sorted().front();
    return sources_.brief(first.where) + ": " + first.message;
  }

  struct Direct {
    Direct(Unfolding threads, const Sources& sources, bool forSize)
        : unfolding(std::move(threads)), plan(unfolding, sources, forSize) {}
    Unfolding unfolding;
    Plan plan;
  };

  bool planDirect(Diagnostics& refusal) {
    const auto consider = [&](const cps::Program& program, Diagnostics& reasons) {
      std::optional<Unfolding> threads = unfold(program, reasons, request_.debug);
      if (!threads) return;
      auto other = std::make_unique<Direct>(std::move(*threads), sources_, forSize());
      // Shared calls cost state, and hide constants from the C++ compiler, so they must gain clearly.
      constexpr double clearGain = 0.85;
      if (!direct_ || bytesOfCode(other->plan) < clearGain * bytesOfCode(direct_->plan))
        direct_ = std::move(other);
    };
    consider(program_, refusal);
    Diagnostics ignored;
    if (direct_ && sharingCalls_ != nullptr) consider(*sharingCalls_, ignored);
    return direct_ != nullptr;
  }

  /// Why it takes none is in the result.
  Diagnostics modelFinitely() {
    Diagnostics refusal;
    const bool isOnlyWay = request_.mustBeStatic && !direct_;
    circuit_ = models_.packedCircuit(request_.mustBeStatic || hasBusyThreads(program_) ? limits::circuitWires
                                                                                       : wiresForAnyProgram,
                                     isOnlyWay ? diagnostics_ : refusal);
    Diagnostics ignored;
    if (circuit_) automaton_ = models_.minimalAutomaton(wiresForATable, explorationForATable, ignored);
    return refusal;
  }

  std::optional<Choice> cheapest() {
    if (!request_.mustBeStatic && program_.equations.size() > mostGatesWorthCompiling)
      return Choice{Backend::Scheduler,
                    {"static code for so long a program would take too long to compile"},
                    emit(Backend::Scheduler)};
    Diagnostics notDirect;
    planDirect(hasValues_ && request_.mustBeStatic ? diagnostics_ : notDirect);
    const Diagnostics notFinite = hasValues_ ? Diagnostics() : modelFinitely();
    if (!direct_ && !circuit_) {
      if (request_.mustBeStatic) return std::nullopt;
      return Choice{Backend::Scheduler,
                    {"no static back end takes it", excuse(hasValues_ ? notDirect : notFinite)},
                    emit(Backend::Scheduler)};
    }

    std::vector<std::string> reasons{forSize() ? "it is the smallest by estimate"
                                               : "it is the fastest by estimate"};
    std::pair<double, Backend> best{HUGE_VAL, Backend::Circuit};
    const auto consider = [&](Backend backend, std::optional<double> cost, const std::string& otherwise) {
      const std::string estimate = cost ? "about " + std::to_string(std::llround(*cost)) +
                                              (forSize() ? " bytes of code" : " cycles an instant")
                                        : otherwise;
      reasons.push_back(nameOf(backend).str() + ": " + estimate);
      if (cost && *cost < best.first) best = {*cost, backend};
    };
    if (circuit_) {
      consider(Backend::Table, automaton_ ? std::optional(tableCost()) : std::nullopt,
               "too many states or inputs");
      const bool compiles =
          (request_.mustBeStatic && !direct_) || circuit_->nodes.size() <= mostGatesWorthCompiling;
      consider(Backend::Circuit, compiles ? std::optional(circuitCost()) : std::nullopt,
               "too long to compile");
    } else {
      reasons.push_back("table, circuit: " + (hasValues_ ? "they take no values" : excuse(notFinite)));
    }
    consider(Backend::Direct, direct_ ? std::optional(directCost()) : std::nullopt,
             direct_ ? "" : excuse(notDirect));
    consider(Backend::Scheduler,
             request_.mustBeStatic ? std::nullopt : std::optional(schedulerCost(best.first)),
             "ruled out by --static");
    return Choice{best.second, std::move(reasons), emit(best.second)};
  }

  double directCost() const {
    if (!forSize()) return cyclesInAnInstant(direct_->plan);
    // A circuit's state is bits, and is left out of its estimate. Here it can be far more than the code.
    return bytesOfCode(direct_->plan) + bytesOfState(direct_->plan);
  }

  double tableCost() const {
    const TablePlan plan(*automaton_, program_.interface, forSize());
    const auto bytes = static_cast<double>(plan.bytes);
    if (forSize()) return 32 + bytes + 4 * static_cast<double>(automaton_->inputs.size());
    constexpr double firstLevelCache = 32768;
    const double forOutputs = program_.interface.outputs / 32.0;
    if (plan.rowBits != 0) return 2 + forOutputs;
    return (bytes <= firstLevelCache ? 7 : 14) + forOutputs;
  }

  double circuitCost() {
    if (!forSize()) {
      // A dialogue within an instant is no longer than there are threads that move.
      const auto passes = circuit_->cycles.empty() ? 1 : 1 + static_cast<std::uint64_t>(threadsThatMove());
      return 2 + static_cast<double>(CircuitPlan(*circuit_).work(passes)) / 3;
    }
    const Circuit circuit =
        circuit_->nodes.size() <= mostGatesToPolishOnTrial ? resubstitute(*circuit_) : *circuit_;
    double bytes = 16 + 24 * static_cast<double>(circuit.counters.size());
    for (const Circuit::Node& node : circuit.nodes) {
      bytes += node.lanes > narrowLanes ? 12 : 5;
      if (node.op == Circuit::Op::Mask) bytes += node.lanes / 8.0;
      if (node.op == Circuit::Op::Permute) bytes += 160;
    }
    return bytes;
  }

  /// The core is not run where even an idle scheduler would cost more than `toBeat`.
  double schedulerCost(double toBeat) {
    if (forSize()) return 2000 + 40 * static_cast<double>(program_.equations.size());
    const double idle = 12 + program_.interface.outputs;
    constexpr double forAThread = 18;
    return toBeat <= idle ? idle : idle + forAThread * threadsThatMove();
  }

  double threadsThatMove() {
    constexpr double tooManyToTry = 1U << 18;
    // The core machine takes no values. Then either all threads work, or a few do and the rest wait.
    constexpr double aFew = 32;
    if (hasValues_) return hasBusyThreads(program_) ? tooManyToTry : aFew;
    if (!activity_) activity_ = activity(models_).value_or(tooManyToTry);
    return *activity_;
  }

  const cps::Program& program_;
  const cps::Program* sharingCalls_;
  const Sources& sources_;
  const Request& request_;
  Diagnostics& diagnostics_;
  const bool hasValues_ = cps::findValue(program_).has_value();
  Models models_;
  std::unique_ptr<Direct> direct_;
  std::optional<Circuit> circuit_;
  std::optional<Automaton> automaton_;
  std::optional<double> activity_;
};

} // namespace

llvm::StringRef nameOf(Backend backend) {
  static constexpr llvm::StringLiteral names[] = {"auto", "table", "circuit", "direct", "scheduler"};
  return names[static_cast<int>(backend)];
}

std::optional<Choice> chooseBackend(const cps::Program& program, const Sources& sources,
                                    const Request& request, Diagnostics& diagnostics,
                                    const cps::Program* sharingCalls) {
  return Chooser(program, sharingCalls, sources, request, diagnostics).run();
}

} // namespace slc::codegen
