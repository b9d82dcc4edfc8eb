#include "tools/slc/toolchain.hpp"

#include "codegen/embedded_files.hpp"
#include "runtime/runner/descriptors.hpp"
#include "tools/slc/options.hpp"

#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/Regex.h>
#include <llvm/Support/StringSaver.h>

namespace slc {
namespace {

using Words = Toolchain::Words;

Words operator+(Words first, const Words& second) {
  llvm::append_range(first, second);
  return first;
}

/// Splits as a shell would, quotes and all, but expands nothing.
Words wordsOfVariable(llvm::StringRef name) {
  llvm::BumpPtrAllocator memory;
  llvm::StringSaver saver(memory);
  llvm::SmallVector<const char*> words;
  const std::string value = llvm::sys::Process::GetEnv(name).getValueOr("");
  if (!name.endswith("FLAGS") && llvm::sys::fs::can_execute(value) && llvm::StringRef(value).contains('/'))
    return {value};
  llvm::cl::TokenizeGNUCommandLine(value, saver, words);
  return {words.begin(), words.end()};
}

/// Empty if there is no such program.
std::string pathOfProgram(const std::string& name) {
  const llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(name);
  return found && llvm::sys::fs::can_execute(*found) ? *found : "";
}

const char* optimisationFlag(codegen::Goal goal) {
  switch (goal) {
  case codegen::Goal::Plain: return "-O0";
  case codegen::Goal::Size: return "-Os";
  case codegen::Goal::Speed: return "-O2";
  }
  llvm_unreachable("every goal is listed");
}

bool isSanitizerFlag(llvm::StringRef word) { return word.startswith("-fsanitize"); }

/// The options that match the pattern, or those that do not, each with the operands after it.
Words selectFlags(const Words& flags, llvm::StringRef pattern, bool matching) {
  const llvm::Regex regex(pattern);
  Words selected;
  bool wanted = false;
  for (const std::string& word : flags) {
    if (llvm::StringRef(word).startswith("-")) wanted = regex.match(word) == matching;
    if (wanted) selected.push_back(word);
  }
  return selected;
}

constexpr llvm::StringLiteral linkerFlags = "^-(l|L|Wl,|fuse-ld|static)";
/// Those that choose the target, the headers and the instruments.
constexpr llvm::StringLiteral flagsOfBothLanguages = "^-([IDUOgm]|isystem|-?target|-sysroot|f(no-)?sanitize)";

} // namespace

bool isHostSource(llvm::StringRef path) {
  constexpr llvm::StringRef endings[] = {".c", ".cc", ".cpp", ".cxx", ".c++", ".C"};
  return llvm::is_contained(endings, llvm::sys::path::extension(path));
}

bool isHostFile(llvm::StringRef path) {
  return isHostSource(path) || path.endswith(".o") || path.endswith(".a") || path.endswith(".so");
}

Toolchain::Toolchain(const codegen::Embedding& embedding, codegen::Goal goal, Product product)
    : product_(product), compiler_(wordsOfVariable("CXX")), ownFlags_{"-pthread", optimisationFlag(goal),
                                                                      "-I" + scratch_.path()},
      userFlags_(wordsOfVariable("CXXFLAGS")) {
  if (compiler_.empty()) compiler_ = {"c++"};
  if (pathOfProgram(compiler_[0]).empty())
    throw Misuse("cannot find the C++ compiler " + quote(compiler_[0]) + "; install one or set CXX" +
                 (embedding.interface.hostFunctions.empty() ? ", or use 'slc run', which needs none"
                                                            : ", since the program calls its host"));
  if (product == Product::LibraryForSlc) {
    ownFlags_.emplace_back("-fPIC");
    userFlags_ = selectFlags(userFlags_, "^-(fsanitize|static$)", false); // Neither can be loaded into slc.
  }
  if (embedding.debugged != nullptr)
    ownFlags_.insert(ownFlags_.end(),
                     {"-g", "-fdebug-prefix-map=" + scratch_.path() + "=" + embedding.debugFolder});
  for (const codegen::GeneratedFile& file : embedding.files()) scratch_.write(file.path, file.text);
  for (const codegen::EmbeddedFile& file : codegen::runtimeFiles()) scratch_.write(file.path, file.text);
}

bool Toolchain::instruments() const { return llvm::any_of(compiler_ + userFlags_, isSanitizerFlag); }

Words Toolchain::compilerOfC() const {
  Words compiler = wordsOfVariable("CC");
  if (compiler.empty()) return compiler_;
  if (pathOfProgram(compiler[0]).empty())
    throw Misuse("cannot find the C compiler " + quote(compiler[0]) + " that CC names");
  return compiler;
}

Words Toolchain::compileHost(const Words& files) {
  Words objects;
  for (const std::string& file : files) {
    if (!isHostSource(file)) {
      llvm::SmallString<128> whole(
          file); // A shared library is looked for by this path when the product runs.
      llvm::sys::fs::make_absolute(whole);
      objects.emplace_back(whole.str());
      continue;
    }
    const std::string source = (file[0] == '-' ? "./" : "") + file;
    const std::string object = "host-" + std::to_string(objects.size()) + ".o";
    if (llvm::StringRef(file).endswith(".c"))
      objects.push_back(execute("C",
                                compilerOfC() + ownFlags_ +
                                    selectFlags(userFlags_, flagsOfBothLanguages, true) +
                                    wordsOfVariable("CFLAGS") + Words{"-c", "-x", "c", source},
                                object));
    else
      objects.push_back(execute("C++",
                                compiler_ + Words{"-std=c++17"} + ownFlags_ +
                                    selectFlags(userFlags_, linkerFlags, false) + Words{"-c", source},
                                object));
    conclude();
  }
  return objects;
}

std::string Toolchain::link(const Words& inputs) {
  // In a library, the host's functions must win over those of slc and of the C library that have their names.
  const Words kind =
      product_ == Product::Executable ? Words{} : Words{"-shared", "-Wl,-Bsymbolic,--no-undefined"};
  return execute("C++", compiler_ + Words{"-std=c++17"} + ownFlags_ + kind + inputs + userFlags_,
                 "program.out");
}

std::string Toolchain::execute(llvm::StringRef language, Words command, const std::string& output) {
  const std::string path = scratch_.path() + "/" + output;
  const std::string log = scratch_.write("compiler.log", "");
  command.insert(command.end(), {"-o", path});
  std::string trouble;
  const int status = llvm::sys::ExecuteAndWait(pathOfProgram(command[0]),
                                               std::vector<llvm::StringRef>(command.begin(), command.end()),
                                               llvm::None, {llvm::StringRef(), {log}, {log}}, 0, 0, &trouble);
  const auto printed = llvm::MemoryBuffer::getFile(log);
  messages_ = printed ? (*printed)->getBuffer().str() : "";
  const std::string compiler = "the " + language.str() + " compiler " + quote(command[0]);
  std::uint64_t size = 0;
  if (status != 0)
    failure_ = compiler + " failed: " + (trouble.empty() ? "status " + std::to_string(status) : trouble);
  else if (llvm::sys::fs::file_size(path, size) || size == 0)
    failure_ = compiler +
               (llvm::StringRef(output).endswith(".o") ? " wrote no object file" : " wrote no executable");
  else
    failure_.clear();
  return failure_.empty() ? path : "";
}

bool Toolchain::misses(llvm::StringRef function) const {
  // As GNU ld, gold, lld and mold put it.
  const llvm::Regex complaint("undefined (reference to [`']|symbol: (.*: )?)" + function.str() + "('|$)",
                              llvm::Regex::Newline);
  return !failure_.empty() && complaint.match(messages_);
}

void Toolchain::conclude() const {
  sl::runner::writeStandardError(messages_);
  if (!failure_.empty()) throw Misuse(failure_);
}

} // namespace slc
