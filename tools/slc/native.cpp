#include "tools/slc/native.hpp"

#include "codegen/embedded_files.hpp"
#include "codegen/embedding/host_functions.hpp"
#include "tools/slc/installation.hpp"
#include "tools/slc/session.hpp"
#include "tools/slc/toolchain.hpp"

#include <llvm/Support/DynamicLibrary.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

namespace slc {
namespace {

using Words = Toolchain::Words;

/// No machine can have this name, since it is no identifier.
constexpr const char* mainFile = "slc-main.cpp";

/// An object file that was compiled for an executable expects the standard streams within its own image. This
/// does for a library what the linker does for an executable.
constexpr llvm::StringLiteral standardStreams = R"(#include <dlfcn.h>
#ifdef __GLIBC__
extern "C" {
__attribute__((visibility("hidden"))) void *stdin, *stdout, *stderr;
}
__attribute__((constructor(101))) static void copyStreams() {
  stdin = *static_cast<void**>(dlsym(RTLD_DEFAULT, "stdin"));
  stdout = *static_cast<void**>(dlsym(RTLD_DEFAULT, "stdout"));
  stderr = *static_cast<void**>(dlsym(RTLD_DEFAULT, "stderr"));
}
#endif
)";

/// In an executable, a function of the host would take the place of the C library's for the runner too.
void refuseFunctionsOfTheRunner(const cps::Interface& interface, Diagnostics& diagnostics) {
  constexpr llvm::StringRef used[] = {
      "abort",  "calloc", "close",   "fcntl",   "fflush", "free",   "fstat",  "getpid",    "isatty", "malloc",
      "memchr", "memcmp", "memcpy",  "memmove", "memset", "mmap",   "munmap", "nanosleep", "open",   "poll",
      "raise",  "read",   "realloc", "rename",  "rmdir",  "signal", "stat",   "strlen",    "unlink", "write"};
  for (const cps::HostFunction& function : interface.hostFunctions)
    if (llvm::is_contained(used, function.name))
      diagnostics
          .report(Code::Name, function.where,
                  quote(function.name) + " is a function of the C library that every executable needs")
          .advise("give the host's function another name");
  if (diagnostics.hasErrors()) throw Refusal{};
}

void refuseMissing(const Toolchain& toolchain, const codegen::Embedding& embedding, const Options& options,
                   Diagnostics& diagnostics) {
  for (const cps::HostFunction& function : embedding.interface.hostFunctions) {
    if (!toolchain.misses(function.name)) continue;
    Diagnostic& error =
        diagnostics.report(Code::Name, function.where,
                           "the host has no function " + quote(function.name) + ", nor has the C library");
    if (options.hostFiles.empty())
      error.advise("name the .c, .cpp or object file that defines it on the command line");
    else
      error.advise("it must not be static; in C++, define it as extern \"C\" or include \"" + embedding.name +
                   ".h\"");
  }
  if (diagnostics.hasErrors()) throw Refusal{};
}

std::vector<ast::FunctionId> hostFunctionsCalled(const ast::Program& program) {
  std::set<const ast::Block*> seen;
  std::vector<const ast::Block*> pending;
  std::set<ast::FunctionId> called;
  const auto enter = [&](const ast::Block& body) {
    if (seen.insert(&body).second) pending.push_back(&body);
  };
  const auto call = [&](ast::FunctionId id) {
    if (program.functions[id].isExtern) called.insert(id);
    enter(program.functions[id].body);
  };
  const auto visitPart = [&](const ast::Value& part) {
    if (part.kind == ast::Value::Call) call(part.function);
  };
  enter(program.defs[program.main].body);
  while (!pending.empty()) {
    const ast::Block& body = *pending.back();
    pending.pop_back();
    ast::forEachStmt(body, [&](const ast::Stmt& stmt) {
      if (const auto* ofDef = std::get_if<ast::Call>(&stmt.node)) enter(program.defs[ofDef->def].body);
      if (const auto* ofHost = std::get_if<ast::HostCall>(&stmt.node)) call(ofHost->function);
      ast::forEachValue(stmt, [&](const ast::Value& value) { ast::forEachPart(value, visitPart); });
    });
  }
  return {called.begin(), called.end()};
}

std::vector<std::string> pathsOf(const Sources& sources) {
  std::vector<std::string> paths;
  for (const SourceFile& file : sources.files()) paths.push_back(file.path());
  return paths;
}

} // namespace

std::string compileExecutable(const codegen::Embedding& embedding, Compilation& compilation,
                              const Options& options) {
  if (!options.hostFiles.empty()) refuseFunctionsOfTheRunner(embedding.interface, compilation.diagnostics());
  Toolchain toolchain(embedding, options.request.goal, Toolchain::Product::Executable);
  Words own = toolchain.compileHost(options.hostFiles);
  own.insert(own.begin(),
             toolchain.scratch().write(mainFile, embedding.mainFunction(pathsOf(compilation.sources()))));
  const auto linkWith = [&](Words runner) {
    runner.insert(runner.begin(), own.begin(), own.end());
    std::string path = toolchain.link(runner);
    refuseMissing(toolchain, embedding, options, compilation.diagnostics());
    return path;
  };

  // The prebuilt runner saves seconds, but does not suit every target or standard library.
  std::string executable;
  if (const std::string runner = prebuiltRunner(); !runner.empty() && !toolchain.instruments())
    executable = linkWith({runner});
  if (executable.empty() && sl::runner::interruption() == 0) {
    Words sources;
    for (const codegen::EmbeddedFile& file : codegen::runtimeFiles())
      if (file.path.endswith(".cpp")) sources.push_back(toolchain.scratch().path() + "/" + file.path.str());
    executable = linkWith(sources);
  }
  toolchain.conclude();
  const auto bytes = llvm::MemoryBuffer::getFile(executable);
  if (!bytes) throw Misuse("cannot read the executable: " + bytes.getError().message());
  return (*bytes)->getBuffer().str();
}

std::vector<codegen::GeneratedFile> sourcesOfExecutable(const codegen::Embedding& embedding,
                                                        const Sources& sources) {
  std::vector<codegen::GeneratedFile> files = embedding.files();
  files.push_back({mainFile, embedding.mainFunction(pathsOf(sources))});
  for (const codegen::EmbeddedFile& file : codegen::runtimeFiles())
    files.push_back({file.path.str(), file.text.str()});
  return files;
}

codegen::Embedding::HostCallEntry* loadHostFunctions(Compilation& compilation, const Options& options) {
  const std::vector<ast::FunctionId> called = hostFunctionsCalled(compilation.program());
  if (called.empty()) return nullptr;
  const cps::Interface interface(compilation.program());
  codegen::checkHostFunctions(interface, options.name, compilation.diagnostics());
  if (compilation.diagnostics().hasErrors()) throw Refusal{};

  codegen::MachineCode none;
  none.isStatic = false;
  const codegen::Embedding embedding{options.name, options.files[0], interface, none};
  Toolchain toolchain(embedding, options.request.goal, Toolchain::Product::LibraryForSlc);
  Words inputs = toolchain.compileHost(options.hostFiles);
  inputs.insert(inputs.begin(), toolchain.scratch().write("slc-calls.cpp", embedding.flatHostCalls(called)));
  const bool hasObjects = !llvm::all_of(options.hostFiles, isHostSource);
  if (hasObjects)
    inputs.insert(inputs.end(), {toolchain.scratch().write("slc-streams.cpp", standardStreams), "-ldl"});
  const std::string path = toolchain.link(inputs);
  refuseMissing(toolchain, embedding, options, compilation.diagnostics());
  toolchain.conclude();

  std::string trouble;
  auto library = llvm::sys::DynamicLibrary::getPermanentLibrary(path.c_str(), &trouble);
  void* const entry = library.getAddressOfSymbol(codegen::Embedding::hostCallEntry);
  if (entry == nullptr) throw Misuse("cannot load the functions of the host: " + trouble);
  return reinterpret_cast<codegen::Embedding::HostCallEntry*>(entry);
}

} // namespace slc
