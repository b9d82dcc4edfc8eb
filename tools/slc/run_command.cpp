// run: the trace runner around the interpreter.
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/native.hpp"
#include "tools/slc/ports.hpp"
#include "tools/viewer/inspection.hpp"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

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
  std::optional<viewer::Inspection> inspection = {};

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
    if (at(self).inspection && !at(self).inspection->maySkip()) return 0;
    const std::uint32_t instants = std::min(most, at(self).interpreter.idle());
    at(self).interpreter.skip(instants);
    return instants;
  }
  static bool hadInput(void* self, std::uint32_t input) { return at(self).interpreter.hadInput(input); }
};

void checkFiles(const sl::runner::Options& options, const Outputs& outputs) {
  // That is what `slc run FILE.sl --html TRACE` would do, where the name of the page is forgotten.
  for (const llvm::StringRef path : {llvm::StringRef(options.html), llvm::StringRef(options.coverage)})
    if (path.endswith_insensitive(".trace") && llvm::sys::fs::is_regular_file(path))
      throw Misuse("writing " + quote(path) + " would overwrite a trace");
  std::set<std::string> taken;
  for (const std::string& path : {options.vcd, options.html, options.coverage}) {
    outputs.refuseIfSource(path);
    llvm::SmallString<128> whole(sl::runner::followLinks(path));
    llvm::sys::fs::make_absolute(whole);
    llvm::sys::path::remove_dots(whole, true);
    const bool isDevice = llvm::sys::fs::exists(whole) && !llvm::sys::fs::is_regular_file(whole);
    if (!path.empty() && !isDevice && !taken.insert(whole.str().str()).second)
      throw Misuse("two outputs would go to " + quote(path));
  }
}

} // namespace

ExitStatus run(Session& session) {
  const Options& options = session.options;
  Compilation& compilation = session.load(options.files[0]);
  if (options.asksOfBackend()) session.choose(compilation, session.lower(compilation));
  checkFiles(options.run, session.outputs());
  HostCallEntry* const host = loadHostFunctions(compilation, options);
  session.printWarnings();

  const ast::Program& program = compilation.program();
  Interpreted machine{compilation.sources(), Interpreter(program, externsOf(program, host))};
  if (viewer::Inspection::isWanted(options))
    machine.inspection.emplace(options, compilation, machine.interpreter);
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
  return static_cast<ExitStatus>(
      sl::runner::run(device, options.run, machine.inspection ? &*machine.inspection : nullptr));
}

} // namespace slc
