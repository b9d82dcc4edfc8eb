#include "test/fuzz/targets.hpp"

#include "analysis/finite/core_machine.hpp"
#include "analysis/finite/models.hpp"
#include "analysis/proof/monotonic.hpp"
#include "codegen/circuit/circuit_code.hpp"
#include "codegen/export/mealy_source.hpp"
#include "codegen/scheduler/scheduler_code.hpp"
#include "cps/print.hpp"
#include "cps/verify.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/compilation.hpp"

namespace slc::fuzz {
namespace {

void printInEveryFormat(const Diagnostics& diagnostics, const Sources& sources) {
  Findings findings;
  findings.add(diagnostics, sources);
  for (const Format format : {Format::Text, Format::Json, Format::Sarif, Format::Github})
    findings.print(format, llvm::nulls());
}

void compareWithInterpreter(const ast::Program& source, const Models& models) {
  constexpr std::uint64_t patience = 2000;
  const cps::Interface& interface = models.program().interface;
  const CoreMachine machine(models.program(), models.liveness());
  CoreMachine::State state = machine.start();
  Interpreter interpreter(source);
  for (const std::uint32_t inputs : {0x55555555U, 0U, 0xFFFFFFFFU, 0x33333333U, 0U, 0xAAAAAAAAU}) {
    llvm::BitVector given(interface.inputs);
    given.setBitsInMask(&inputs, 1);
    auto reaction = machine.react(state, given, patience);
    std::uint32_t outputs = 0;
    if (!reaction || !interpreter.step(&inputs, &outputs, nullptr, nullptr, patience)) return;
    for (std::uint32_t i = 0; i < interface.outputs; ++i)
      require(reaction->present[interface.inputs + i] == ((outputs >> i & 1) != 0),
              "the core differs from the interpreter");
    state = std::move(reaction->next);
  }
}

} // namespace

bool source(llvm::StringRef bytes) {
  constexpr std::uint32_t fewWires = 3000;
  if (mayImportRealFile(bytes)) return false;
  Compilation compilation({});
  const bool accepted = compilation.checkText("/nonexistent/fuzz.sl", bytes) && compilation.requireMain();
  const std::optional<cps::Program> core =
      accepted ? compilation.lower(bytes.size() % 2 == 0 ? codegen::Goal::Speed : codegen::Goal::Plain)
               : std::nullopt;
  if (core) {
    require(!cps::findFault(*core), cps::findFault(*core).value_or(""));
    cps::print(*core, compilation.sources(), llvm::nulls());
    codegen::schedulerCode(*core, compilation.sources());
    const codegen::Goal goal = bytes.size() % 4 == 0 ? codegen::Goal::Size : codegen::Goal::Speed;
    compilation.chooseBackend(*core, {codegen::Backend::Direct, goal}, compilation.diagnostics());
    Models models(*core);
    const std::optional<Circuit> circuit = models.packedCircuit(fewWires, compilation.diagnostics());
    if (circuit) codegen::circuitCode(*circuit, codegen::CircuitPlan(*circuit), compilation.sources(), false);
    if (circuit && core->interface.inputs <= 32 && core->interface.outputs <= 32)
      compareWithInterpreter(compilation.program(), models);
  }
  printInEveryFormat(compilation.diagnostics(), compilation.sources());
  return core.has_value();
}

bool kiss2(llvm::StringRef bytes) {
  Sources sources;
  Diagnostics diagnostics;
  const std::optional<kiss2::Machine> machine =
      kiss2::read(sources, sources.add("fuzz.kiss2", bytes), diagnostics);
  if (machine) {
    const bool dualRail = !checkMonotonic(*machine, diagnostics);
    Compilation imported({});
    require(imported.checkText("fuzz.sl", codegen::mealySource(*machine, "fuzz.kiss2", dualRail)),
            "an imported machine does not pass the gates");
  }
  printInEveryFormat(diagnostics, sources);
  return machine.has_value();
}

} // namespace slc::fuzz
