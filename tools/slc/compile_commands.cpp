// check, run, build and generate.
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/depfile.hpp"
#include "tools/slc/native.hpp"
#include "tools/slc/ports.hpp"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Path.h>

namespace slc {
namespace {

/// The whole pipeline: parse, resolve, gate, translate, optimise, choose a back end, emit.
void compile(Session& session,
             llvm::function_ref<void(const Compilation&, const codegen::Embedding&, Outputs&)> emit) {
  const std::string& path = session.options.files[0];
  session.outputs().refuseIfSource(session.options.output);
  Compilation& compilation = session.load(path);
  Outputs outputs = session.outputs();
  outputs.refuseIfSource(session.options.output);
  const cps::Program core = session.lower(compilation);
  const codegen::Choice choice = session.choose(compilation, core);
  session.printBeforeOutputs();
  emit(compilation,
       {session.options.name, llvm::sys::path::filename(path).str(), core.interface, choice.code}, outputs);
  outputs.commit();
}

} // namespace

ExitStatus check(Session& session) {
  for (const std::string& path : session.options.files) {
    Compilation& compilation = session.open();
    try {
      if (compilation.checkFile(path) && compilation.program().main && session.options.asksOfBackend())
        session.choose(compilation, session.lower(compilation));
    } catch (const Refusal&) {
      // The other files still get their turn.
    }
    session.close();
  }
  session.checkDefines();
  return session.status();
}

ExitStatus run(Session& session) {
  Compilation& compilation = session.load(session.options.files[0]);
  if (session.options.asksOfBackend()) session.choose(compilation, session.lower(compilation));
  session.outputs().refuseIfSource(session.options.run.vcd);
  session.printWarnings();

  Interpreter interpreter(compilation.program());
  const auto step = [](void* self, const std::uint32_t* inputs, std::uint32_t* outputs) {
    static_cast<Interpreter*>(self)->step(inputs, outputs);
    return sl::Status::ok;
  };
  const auto hadInput = [](void* self, std::uint32_t input) {
    return static_cast<Interpreter*>(self)->hadInput(input);
  };
  const Ports inputs(compilation.program(), ast::Direction::Input);
  const Ports outputs(compilation.program(), ast::Direction::Output);
  return static_cast<ExitStatus>(sl::runner::run(
      {session.options.name.c_str(), inputs.list(), outputs.list(), &interpreter, step, nullptr, hadInput},
      session.options.run));
}

ExitStatus build(Session& session) {
  compile(session, [&](const Compilation&, const codegen::Embedding& embedding, Outputs& outputs) {
    outputs.add(session.options.output, compileExecutable(embedding, session.options.request.goal), true);
  });
  return sl::runner::success;
}

ExitStatus generate(Session& session) {
  const Options& options = session.options;
  compile(session,
          [&](const Compilation& compilation, const codegen::Embedding& embedding, Outputs& outputs) {
            std::vector<codegen::GeneratedFile> files = embedding.files();
            if (options.standalone) llvm::append_range(files, codegen::runtimeFilesFor(files));
            outputs.makeFolder(options.output);
            for (codegen::GeneratedFile& file : files) {
              llvm::SmallString<128> path(options.output);
              llvm::sys::path::append(path, file.path);
              file.path = path.str();
              outputs.makeFolder(llvm::sys::path::parent_path(path));
              outputs.add(path, file.text);
            }
            if (!options.depfile.empty())
              outputs.add(options.depfile, dependencyRules(files[1].path, compilation.sources()));
          });
  return sl::runner::success;
}

} // namespace slc
