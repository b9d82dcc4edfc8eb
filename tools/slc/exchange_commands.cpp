// export and import.
#include "analysis/finite/models.hpp"
#include "analysis/proof/bit_circuit.hpp"
#include "analysis/proof/monotonic.hpp"
#include "codegen/export/exports.hpp"
#include "codegen/export/mealy_source.hpp"
#include "cps/print.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/loader.hpp"
#include "tools/slc/commands.hpp"

#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>

namespace slc {
namespace {

template <class Value>
Value orRefuse(std::optional<Value> value) {
  if (!value) throw Refusal{};
  return std::move(*value);
}

ExitStatus deliver(Session& session, const std::string& text) {
  session.printBeforeOutputs();
  Outputs outputs = session.outputs();
  outputs.add(session.options.output, text);
  outputs.commit();
  return sl::runner::success;
}

Automaton automatonToPrint(Models& models, Diagnostics& diagnostics) {
  if (!requirePure(models.program(), "an automaton, as KISS2 or as a picture,", diagnostics)) throw Refusal{};
  Automaton automaton = orRefuse(models.minimalAutomaton(diagnostics));
  const cps::Interface& interface = models.program().interface;
  if (automaton.transitions.size() * (std::uint64_t{interface.inputs} + interface.outputs) <=
      limits::automatonColumns)
    return automaton;
  diagnostics.report(Code::Limit, Location{0, 0, 0},
                     "the automaton is too large to print: its transitions times its signals are more than " +
                         llvm::Twine(limits::automatonColumns));
  throw Refusal{};
}

std::string exported(const Options& options, const cps::Program& core, Compilation& compilation) {
  Diagnostics& diagnostics = compilation.diagnostics();
  Models models(core);
  switch (options.form) {
  case ExportForm::Core: break;
  case ExportForm::Kiss2: return codegen::toKiss2(automatonToPrint(models, diagnostics), core.interface);
  case ExportForm::Dot:
    if (!options.automaton) return codegen::toDot(core, compilation.sources());
    return codegen::toDot(automatonToPrint(models, diagnostics), core.interface, compilation.sources());
  case ExportForm::Aiger: {
    const bool atTerminal =
        sl::runner::isStandardOutput(options.output) && llvm::sys::Process::StandardOutIsDisplayed();
    const bool ascii = options.ascii || atTerminal || llvm::StringRef(options.output).endswith(".aag");
    const NamedCircuit named =
        findValue(core)
            ? orRefuse(bitCircuit(core, diagnostics))
            : NamedCircuit{orRefuse(models.flatCircuit(limits::flatCircuitWires, diagnostics)),
                           core.interface.names(Direction::Input), core.interface.names(Direction::Output)};
    return codegen::toAiger(named.circuit, named.inputs, named.outputs, ascii);
  }
  }
  std::string text;
  llvm::raw_string_ostream out(text);
  cps::print(core, compilation.sources(), out);
  return text;
}

} // namespace

ExitStatus exportForm(Session& session) {
  session.outputs().refuseIfSource(session.options.output);
  Compilation& compilation = session.load(session.options.files[0]);
  const cps::Program core = session.lowerAndVet(compilation);
  return deliver(session, exported(session.options, core, compilation));
}

ExitStatus importMachine(Session& session) {
  const Options& options = session.options;
  session.outputs().refuseIfSource(options.output);
  Compilation& compilation = session.open();
  Diagnostics& diagnostics = compilation.diagnostics();
  const std::uint32_t file = orRefuse(readSource(options.files[0], compilation.sources(), diagnostics));
  const kiss2::Machine machine = orRefuse(kiss2::read(compilation.sources(), file, diagnostics));
  if (!options.dualRail && !checkMonotonic(machine, diagnostics)) throw Refusal{};
  const std::string text =
      codegen::mealySource(machine, llvm::sys::path::filename(options.files[0]), options.dualRail);
  if (text.size() <= limits::sourceBytes) return deliver(session, text);
  diagnostics.report(Code::Limit, Location{file, 0, 0},
                     "as SL, this machine would be longer than a source file may be");
  throw Refusal{};
}

} // namespace slc
