// The user's C++ compiler, at work on a machine's files and on those of its host.
#pragma once

#include "codegen/backend.hpp"
#include "codegen/embedding.hpp"
#include "tools/slc/outputs.hpp"

namespace slc {

/// Everything that it makes is in a scratch folder, which is gone before an interrupt ends the process.
class Toolchain {
public:
  using Words = std::vector<std::string>;
  enum class Product : std::uint8_t { Executable, LibraryForSlc };

  /// Writes the files of the machine and of the runtime. Throws `Misuse` if there is no compiler.
  Toolchain(const codegen::Embedding& embedding, codegen::Goal goal, Product product);

  const ScratchFolder& scratch() const { return scratch_; }
  bool instruments() const;

  /// Compiles those that are sources, and returns what to link. Throws `Misuse`.
  Words compileHost(const Words& files);
  /// The path of the product; empty on failure.
  std::string link(const Words& inputs);
  /// Whether the last `link` failed for want of that C function.
  bool misses(llvm::StringRef function) const;
  /// Passes on what the compiler printed last, and throws `Misuse` if it failed.
  void conclude() const;

private:
  Words compilerOfC() const;
  std::string execute(llvm::StringRef language, Words command, const std::string& output);

  sl::runner::DeferredInterrupts interrupts_{sl::runner::DeferredInterrupts::Repeat::waits};
  ScratchFolder scratch_;
  Product product_;
  Words compiler_;
  Words ownFlags_; ///< For both languages. The user's come after them, and so win.
  Words userFlags_;
  std::string messages_;
  std::string failure_;
};

/// By its ending: C, C++, an object file or a library.
bool isHostFile(llvm::StringRef path);
bool isHostSource(llvm::StringRef path);

} // namespace slc
