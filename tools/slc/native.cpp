#include "tools/slc/native.hpp"

#include "codegen/embedded_files.hpp"
#include "runtime/runner/descriptors.hpp"
#include "tools/slc/options.hpp"
#include "tools/slc/outputs.hpp"

#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/StringSaver.h>

namespace slc {
namespace {

using Words = std::vector<std::string>;

/// Splits as a shell would, quotes and all, but expands nothing.
Words wordsOfVariable(llvm::StringRef name) {
  llvm::BumpPtrAllocator memory;
  llvm::StringSaver saver(memory);
  llvm::SmallVector<const char*> words;
  const std::string value = llvm::sys::Process::GetEnv(name).getValueOr("");
  if (name == "CXX" && llvm::sys::fs::can_execute(value) && llvm::StringRef(value).contains('/'))
    return {value};
  llvm::cl::TokenizeGNUCommandLine(value, saver, words);
  return {words.begin(), words.end()};
}

/// The trace runner as built with slc, in the build tree or an installed one; empty if it is not there.
std::string prebuiltRunner() {
  const std::string self = llvm::sys::fs::getMainExecutable("slc", reinterpret_cast<void*>(&prebuiltRunner));
  for (const char* folder : {"../lib", SLC_LIBRARY_FOLDER}) {
    llvm::SmallString<128> path = llvm::sys::path::parent_path(self);
    llvm::sys::path::append(path, folder, "libslrt.a");
    if (llvm::sys::fs::exists(path)) return path.str().str();
  }
  return "";
}

std::string contentsOf(const std::string& path) {
  const auto buffer = llvm::MemoryBuffer::getFile(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

const char* optimisationFlag(codegen::Goal goal) {
  switch (goal) {
  case codegen::Goal::Plain: return "-O0";
  case codegen::Goal::Size: return "-Os";
  case codegen::Goal::Speed: return "-O2";
  }
  llvm_unreachable("every goal is listed");
}

class Toolchain {
public:
  Toolchain(codegen::Goal goal, const ScratchFolder& scratch)
      : command_(wordsOfVariable("CXX")), flags_(wordsOfVariable("CXXFLAGS")), scratch_(scratch) {
    if (command_.empty()) command_ = {"c++"};
    const llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(command_[0]);
    if (!found || !llvm::sys::fs::can_execute(*found))
      throw Misuse("cannot find the C++ compiler " + quote(command_[0]) +
                   "; install one or set CXX, or use 'slc run', which needs none");
    program_ = *found;
    command_.insert(command_.end(), {"-std=c++17", "-pthread", optimisationFlag(goal)});
  }

  bool instruments() const {
    return llvm::any_of(llvm::concat<const std::string>(command_, flags_),
                        [](llvm::StringRef word) { return word.startswith("-fsanitize"); });
  }

  /// The executable, or nothing. `messages` gets what the compiler printed.
  std::string link(const Words& inputs, std::string& messages) {
    const std::string executable = scratch_.path() + "/program.out";
    const std::string log = scratch_.write("compiler.log", "");
    std::vector<llvm::StringRef> words(command_.begin(), command_.end());
    llvm::append_range(words, inputs);
    llvm::append_range(words, flags_);
    words.insert(words.end(), {"-o", executable});
    std::string trouble;
    const int status = llvm::sys::ExecuteAndWait(program_, words, llvm::None,
                                                 {llvm::StringRef(), {log}, {log}}, 0, 0, &trouble);
    messages = contentsOf(log);
    failure_ = "the C++ compiler " + quote(command_[0]);
    if (status != 0) {
      failure_ += " failed: " + (trouble.empty() ? "status " + std::to_string(status) : trouble);
      return "";
    }
    failure_ += " wrote no executable";
    return contentsOf(executable);
  }

  const std::string& failure() const { return failure_; }

private:
  Words command_;
  Words flags_;
  std::string program_;
  const ScratchFolder& scratch_;
  std::string failure_;
};

} // namespace

std::string compileExecutable(const codegen::Embedding& embedding, codegen::Goal goal) {
  // The scratch folder must be gone before an interrupt ends the process.
  const sl::runner::DeferredInterrupts interrupts(sl::runner::DeferredInterrupts::Repeat::waits);
  const ScratchFolder scratch;
  Toolchain toolchain(goal, scratch);
  for (const codegen::GeneratedFile& file : embedding.files()) scratch.write(file.path, file.text);
  // No machine can have this name, since it is no identifier.
  const std::string main = scratch.write("slc-main.cpp", embedding.mainFunction());
  Words fromSources{main};
  for (const codegen::EmbeddedFile& file : codegen::runtimeFiles()) {
    const std::string path = scratch.write(file.path, file.text);
    if (file.path.endswith(".cpp")) fromSources.push_back(path);
  }

  // The prebuilt runner saves seconds, but does not suit every target or standard library.
  std::string messages;
  std::string executable;
  if (const std::string runner = prebuiltRunner(); !runner.empty() && !toolchain.instruments())
    executable = toolchain.link({main, runner}, messages);
  if (executable.empty() && sl::runner::interruption() == 0)
    executable = toolchain.link(fromSources, messages);
  sl::runner::writeStandardError(messages);
  if (executable.empty()) throw Misuse(toolchain.failure());
  return executable;
}

} // namespace slc
