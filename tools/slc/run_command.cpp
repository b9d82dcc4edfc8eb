// run: the trace runner around the interpreter.
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/native.hpp"
#include "tools/slc/ports.hpp"

namespace slc {
namespace {

using HostCallEntry = codegen::Embedding::HostCallEntry;

Externs externsOf(const ast::Program& program, HostCallEntry* host) {
  return [&program, host](ast::FunctionId function, llvm::ArrayRef<Datum> arguments) {
    Datum flat;
    for (const Datum& argument : arguments) flat.append(argument);
    const TypeId type = program.functions[function].result;
    Datum result(type ? program.types[type].scalars : 0);
    host(function.index, flat.data(), result.data());
    return result;
  };
}

/// What the functions of a `Device` are given as their machine.
struct Interpreted {
  const Sources& sources;
  Interpreter interpreter;

  static Interpreted& at(void* self) { return *static_cast<Interpreted*>(self); }

  static sl::Status step(void* self, const std::uint32_t* inputs, std::uint32_t* outputs, const Scalar* given,
                         Scalar* results) {
    return at(self).interpreter.step(inputs, outputs, given, results) ? sl::Status::ok : sl::Status::fault;
  }
  static sl::Fault fault(void* self) {
    const Fault& fault = at(self).interpreter.fault();
    const SourceFile& file = at(self).sources[fault.where.file];
    const Position position = file.position(fault.where.offset);
    return {fault.kind, file.path().c_str(), position.line, position.column};
  }
  static std::uint32_t skip(void* self, std::uint32_t most) {
    const std::uint32_t instants = std::min(most, at(self).interpreter.idle());
    at(self).interpreter.skip(instants);
    return instants;
  }
  static bool hadInput(void* self, std::uint32_t input) { return at(self).interpreter.hadInput(input); }
};

} // namespace

ExitStatus run(Session& session) {
  const Options& options = session.options;
  Compilation& compilation = session.load(options.files[0]);
  if (options.asksOfBackend()) session.choose(compilation, session.lower(compilation));
  session.outputs().refuseIfSource(options.run.vcd);
  HostCallEntry* const host = loadHostFunctions(compilation, options);
  session.printWarnings();

  const ast::Program& program = compilation.program();
  Interpreted machine{compilation.sources(), Interpreter(program, externsOf(program, host))};
  const Ports inputs(program, ast::Direction::Input);
  const Ports outputs(program, ast::Direction::Output);
  std::vector<const char*> paths;
  for (const SourceFile& file : compilation.sources().files()) paths.push_back(file.path().c_str());
  paths.push_back(nullptr);
  const sl::runner::Device device{options.name.c_str(),
                                  inputs.list(),
                                  outputs.list(),
                                  &machine,
                                  Interpreted::step,
                                  Interpreted::skip,
                                  Interpreted::fault,
                                  nullptr,
                                  Interpreted::hadInput,
                                  paths.data(),
                                  program.periodInNanoseconds,
                                  host != nullptr};
  return static_cast<ExitStatus>(sl::runner::run(device, options.run));
}

} // namespace slc
