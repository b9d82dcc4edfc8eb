#include "test/fuzz/targets.hpp"

#include "analysis/finite/core_machine.hpp"
#include "analysis/finite/models.hpp"
#include "analysis/proof/monotonic.hpp"
#include "codegen/circuit/circuit_code.hpp"
#include "codegen/export/mealy_source.hpp"
#include "codegen/scheduler/scheduler_code.hpp"
#include "cps/print.hpp"
#include "cps/verify.hpp"
#include "runtime/runner/trace.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/compilation.hpp"

namespace slc::fuzz {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::logic_error(otherwise);
}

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

/// The lines as they were understood, up to and with the first error.
std::string transcript(sl::text::LineReader::Source bytes, bool open) {
  static const sl::runner::Port inputPorts[] = {{"a", 0}, {"A", 0}, {"key", 40}, {"Tick", 0}, {}};
  static const sl::runner::Port outputPorts[] = {{"o", 0}, {"led", 3}, {}};
  const sl::runner::Signals inputs(inputPorts);
  const sl::runner::Signals outputs(outputPorts);
  sl::runner::TraceReader reader(inputs, outputs, std::move(bytes), {"fuzz.trace", open, false});
  std::string text;
  try {
    for (sl::runner::TraceLine line; reader.next(line);)
      text += std::to_string(line.instants) + " * " +
              sl::runner::traceLine(inputs.names(line.inputs), outputs.names(line.givenOutputs),
                                    line.expected ? outputs.names(*line.expected) : "?");
  } catch (const sl::runner::Failure& failure) {
    text += failure.what();
  }
  return text;
}

} // namespace

bool source(llvm::StringRef bytes) {
  constexpr std::uint32_t fewWires = 3000;
  if (bytes.contains("\"/") || bytes.contains("../")) return false; // Such an import could reach a real file.
  Compilation compilation({});
  const bool accepted = compilation.checkText("/nonexistent/fuzz.sl", bytes) && compilation.requireMain();
  const std::optional<cps::Program> core =
      accepted ? compilation.lower(bytes.size() % 2 == 0 ? codegen::Goal::Speed : codegen::Goal::Plain)
               : std::nullopt;
  if (core) {
    require(!cps::findFault(*core), cps::findFault(*core).value_or(""));
    cps::print(*core, compilation.sources(), llvm::nulls());
    codegen::schedulerCode(*core, compilation.sources());
    Models models(*core);
    const std::optional<Circuit> circuit = models.packedCircuit(fewWires, compilation.diagnostics());
    if (circuit) codegen::circuitCode(*circuit, codegen::CircuitPlan(*circuit), compilation.sources(), false);
    if (circuit && core->interface.inputs <= 32 && core->interface.outputs <= 32)
      compareWithInterpreter(compilation.program(), models);
  }
  printInEveryFormat(compilation.diagnostics(), compilation.sources());
  return core.has_value();
}

bool trace(llvm::StringRef bytes) {
  const bool open = bytes.size() % 2 == 1;
  const std::string whole =
      transcript([rest = std::string_view(bytes)]() mutable { return std::exchange(rest, {}); }, open);
  const std::string piecemeal = transcript(
      [rest = bytes]() mutable { return std::string_view(std::exchange(rest, rest.substr(1)).take_front()); },
      open);
  // A lone first line feed is answered at once, before a second byte could show the text to be UTF-16.
  require(whole == piecemeal || bytes.startswith("\n"), "a trace reads differently through a pipe");
  return whole.find(": error: ") == std::string::npos;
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
