// check, build and generate.
#include "codegen/embedding/arduino.hpp"
#include "codegen/embedding/host_functions.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/depfile.hpp"
#include "tools/slc/native.hpp"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace slc {
namespace {

/// Where a debugger will find the generated files.
std::string debugFolder(const Options& options) {
  llvm::SmallString<128> folder(options.output);
  if (options.command == Command::Build) folder += ".src";
  if (options.arduino) llvm::sys::path::append(folder, "src");
  llvm::sys::fs::make_absolute(folder);
  return folder.str().str();
}

/// Gives each file its whole path.
void addFiles(llvm::MutableArrayRef<codegen::GeneratedFile> files, llvm::StringRef folder, Outputs& outputs) {
  outputs.makeFolder(folder);
  for (codegen::GeneratedFile& file : files) {
    llvm::SmallString<128> path(folder);
    llvm::sys::path::append(path, file.path);
    file.path = path.str();
    outputs.makeFolder(llvm::sys::path::parent_path(path));
    outputs.add(path, file.text);
  }
}

/// Whether files can go beside it, as they cannot beside a device or a pipe.
bool isPlainFile(const std::string& path) {
  return !sl::runner::isStandardOutput(path) &&
         (!llvm::sys::fs::exists(path) || llvm::sys::fs::is_regular_file(path));
}

/// The whole pipeline: parse, resolve, gate, translate, optimise, choose a back end, emit.
void compile(Session& session,
             llvm::function_ref<void(Compilation&, const codegen::Embedding&, Outputs&)> emit) {
  const std::string& path = session.options.files[0];
  session.outputs().refuseIfSource(session.options.output);
  Compilation& compilation = session.load(path);
  Outputs outputs = session.outputs();
  outputs.refuseIfSource(session.options.output);
  const cps::Program core = session.lower(compilation);
  codegen::checkHostFunctions(core.interface, session.options.name, compilation.diagnostics());
  if (compilation.diagnostics().hasErrors()) throw Refusal{};
  const codegen::Choice choice = session.choose(compilation, core);
  codegen::Embedding embedding{session.options.name, llvm::sys::path::filename(path).str(), core.interface,
                               choice.code};
  if (session.options.request.debug) {
    embedding.debugged = &compilation.sources();
    embedding.debugFolder = debugFolder(session.options);
  }
  emit(compilation, embedding, outputs);
  outputs.commit();
}

} // namespace

ExitStatus check(Session& session) {
  for (const std::string& path : session.options.files) {
    Compilation& compilation = session.open();
    try {
      if (compilation.checkFile(path))
        codegen::checkHostFunctions(cps::Interface(compilation.program()), "", compilation.diagnostics());
      if (!compilation.diagnostics().hasErrors() && compilation.program().main &&
          session.options.asksOfBackend())
        session.choose(compilation, session.lower(compilation));
    } catch (const Refusal&) {
      // The other files still get their turn.
    }
    session.close();
  }
  session.checkDefines();
  return session.status();
}

ExitStatus build(Session& session) {
  compile(session, [&](Compilation& compilation, const codegen::Embedding& embedding, Outputs& outputs) {
    // Only the linker can tell that a function is missing, and a format for machines is printed once.
    if (embedding.interface.hostFunctions.empty()) session.printBeforeOutputs();
    const std::string executable = compileExecutable(embedding, compilation, session.options);
    session.printBeforeOutputs();
    outputs.add(session.options.output, executable, true);
    if (session.options.request.debug && isPlainFile(session.options.output)) {
      std::vector<codegen::GeneratedFile> files = sourcesOfExecutable(embedding, compilation.sources());
      addFiles(files, embedding.debugFolder, outputs);
    }
  });
  return sl::runner::success;
}

ExitStatus generate(Session& session) {
  const Options& options = session.options;
  compile(session,
          [&](const Compilation& compilation, const codegen::Embedding& embedding, Outputs& outputs) {
            session.printBeforeOutputs();
            std::vector<codegen::GeneratedFile> files =
                options.arduino ? codegen::arduinoLibrary(embedding) : embedding.files();
            if (options.standalone && !options.arduino)
              llvm::append_range(files, codegen::runtimeFilesFor(files));
            addFiles(files, options.output, outputs);
            if (!options.depfile.empty())
              outputs.add(options.depfile, dependencyRules(files[1].path, compilation.sources()));
          });
  return sl::runner::success;
}

} // namespace slc
