// Random programs on the interpreter and as compiled code. CI runs it briefly in several settings; see
// docs/testing.md for long runs.
#include "test/support/batch.hpp"
#include "test/support/random_program.hpp"

#include <llvm/Support/CommandLine.h>

namespace {

using namespace slc;
using namespace slc::test;
using codegen::Backend;
using codegen::Goal;
namespace cl = llvm::cl;

cl::opt<unsigned> programs("programs", cl::init(100), cl::desc("How many accepted programs to compare"));
cl::opt<unsigned> firstSeed("seed", cl::init(1), cl::desc("The seed of the first program"));
cl::opt<unsigned> instants("instants", cl::init(80), cl::desc("The length of each run"));
cl::opt<unsigned> machinesInBatch("batch", cl::init(200),
                                  cl::desc("Machines for each run of the C++ compiler"));
cl::list<Flavour> flavours(
    "flavours", cl::CommaSeparated, cl::OneOrMore,
    cl::values(clEnumValN(Flavour::Nested, "nested", ""), clEnumValN(Flavour::Finite, "finite", ""),
               clEnumValN(Flavour::Replicated, "replicated", ""), clEnumValN(Flavour::Wide, "wide", ""),
               clEnumValN(Flavour::Tiny, "tiny", ""), clEnumValN(Flavour::Numbers, "numbers", ""),
               clEnumValN(Flavour::Values, "values", ""),
               clEnumValN(Flavour::FiniteValues, "finite-values", ""),
               clEnumValN(Flavour::WideValues, "wide-values", ""),
               clEnumValN(Flavour::Controller, "controller", ""),
               clEnumValN(Flavour::Variables, "variables", ""), clEnumValN(Flavour::Signals, "signals", "")));
cl::list<Backend> backends("backends", cl::CommaSeparated, cl::OneOrMore,
                           cl::values(clEnumValN(Backend::Scheduler, "scheduler", ""),
                                      clEnumValN(Backend::Circuit, "circuit", ""),
                                      clEnumValN(Backend::Direct, "direct", ""),
                                      clEnumValN(Backend::Table, "table", ""),
                                      clEnumValN(Backend::Auto, "auto", "")));
cl::list<Goal> goals("levels", cl::CommaSeparated, cl::OneOrMore,
                     cl::values(clEnumValN(Goal::Plain, "0", ""), clEnumValN(Goal::Speed, "2", ""),
                                clEnumValN(Goal::Size, "s", "")));
cl::list<std::string> compiler("cxx", cl::CommaSeparated, cl::desc("The C++ compiler and its flags"));
cl::list<unsigned> workers("workers", cl::CommaSeparated,
                           cl::desc("Also run with so many; some must then steal"));
cl::opt<bool> mustSkip("must-skip",
                       cl::desc("Fail if no instant was skipped; busy programs have few to skip"));
cl::opt<unsigned> arena("arena", cl::desc("Run in an arena of so many bytes, which is collected often"));
cl::opt<bool> show("show", cl::desc("Print each program"));

struct Tally {
  unsigned accepted = 0;
  unsigned refused = 0;
  unsigned faulted = 0;
  std::uint64_t instants = 0;
  std::map<Backend, std::map<Batch::Skip, unsigned>> machines;
  Batch::Result sum;

  void run(const Batch& batch) {
    Batch::Settings settings;
    if (!compiler.empty()) settings.compiler = compiler;
    if (!workers.empty()) settings.workers = workers;
    settings.arena = arena;
    const Batch::Result result = batch.run(settings);
    llvm::errs() << result.failures;
    sum.failures += result.failures;
    sum.steals += result.steals;
    sum.collections += result.collections;
    sum.skipped += result.skipped;
  }
};

bool compare() {
  Tally tally;
  auto batch = std::make_unique<Batch>();
  for (unsigned seed = firstSeed; tally.accepted < programs; ++seed) {
    const Flavour flavour = flavours[seed % flavours.size()];
    const std::string text = "// seed " + std::to_string(seed) + "\n" + randomProgram(seed, flavour);
    if (show) llvm::errs() << text;
    Compilation compilation({});
    if (!compilation.checkText("random.sl", text)) {
      for (const Diagnostic& each : compilation.diagnostics().sorted())
        if (each.code != Code::NonReactive && each.code != Code::UnboundedContext)
          throw std::runtime_error(each.message + "\n" + text);
      ++tally.refused;
      continue;
    }
    ++tally.accepted;
    const Recording recording = record(compilation.program(), seed, instants);
    tally.faulted += recording.faults;
    tally.instants += recording.instants;
    for (const Backend backend : backends) {
      for (const Goal goal : goals) {
        Batch::Skip skip{};
        try {
          skip = batch->add(compilation, {backend, goal, false}, recording);
        } catch (const std::logic_error& error) {
          throw std::runtime_error(error.what() + ("\n" + text));
        }
        if ((skip == Batch::Skip::NotFinite && isFinite(flavour)) ||
            (skip == Batch::Skip::RestartsAThread && isFinite(flavour) && hasValues(flavour)))
          throw std::runtime_error("a finite program is refused as not static\n" + text);
        ++tally.machines[backend][skip];
      }
    }
    if (batch->size() < machinesInBatch && tally.accepted < programs) continue;
    tally.run(*std::exchange(batch, std::make_unique<Batch>()));
    llvm::errs() << tally.accepted << " programs done\n";
  }

  llvm::outs() << tally.accepted << " programs compared over " << tally.instants << " instants, "
               << tally.faulted << " of them up to a fault; " << tally.refused
               << " more refused by the gates;";
  bool enoughCompared = true;
  for (auto& [backend, counts] : tally.machines) {
    llvm::outs() << " " << nameOf(backend) << " machines:";
    for (const auto& [skip, count] : counts)
      llvm::outs() << " " << count << " " << Batch::describe(skip) << ";";
    constexpr unsigned comparedForEachTooSlow = 10;
    enoughCompared &=
        counts[Batch::Skip::None] > comparedForEachTooSlow * counts[Batch::Skip::TooSlowToCompile];
  }
  llvm::outs() << " " << tally.sum.steals << " steals, " << tally.sum.collections << " collections, "
               << tally.sum.skipped << " instants skipped\n";
  return tally.sum.failures.empty() && enoughCompared && (!mustSkip || tally.sum.skipped > 0) &&
         (workers.empty() || tally.sum.steals > 0) && (arena == 0 || tally.sum.collections > 0);
}

} // namespace

int main(int argc, char** argv) {
  cl::ParseCommandLineOptions(argc, argv);
  try {
    return compare() ? 0 : 1;
  } catch (const std::exception& error) {
    llvm::errs() << error.what() << '\n';
    return 1;
  }
}
