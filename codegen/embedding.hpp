// The files that `slc generate` writes: the C++ and C interfaces around the code of a back end.
#pragma once

#include "codegen/machine_code.hpp"
#include "cps/core.hpp"

namespace slc::codegen {

struct GeneratedFile {
  std::string path;
  std::string text;
};

struct Embedding {
  std::string name;
  /// The file name of the source, for comments.
  std::string origin;
  const cps::Interface& interface;
  const MachineCode& code;
  /// For `-g`: the files that `#line` refers to, and the folder in which a debugger will find `files()`.
  const Sources* debugged = nullptr;
  std::string debugFolder = {};

  /// NAME.hpp, NAME.cpp and NAME.h.
  std::vector<GeneratedFile> files() const;
  /// To follow NAME.hpp: `NAME::stepFlat(machine, inputs, outputs, given, results)`. The last two are the
  /// values of all inputs, and of all outputs, that have one: each a `Datum`, in the order of their
  /// declarations. Only those that are present are read or written. One thread at a time may call it.
  std::string flatStep() const;
  /// A `main` that hands the machine to the trace runner. `sources` are the paths of the program's files.
  std::string mainFunction(llvm::ArrayRef<std::string> sources) const;

  /// A file that defines `hostCallEntry`, a `HostCallEntry` for those functions. It needs no `code`.
  std::string flatHostCalls(llvm::ArrayRef<ast::FunctionId> called) const;
  static constexpr const char* hostCallEntry = "SL_call_host";
  using HostCallEntry = void(std::uint32_t function, const Scalar* arguments, Scalar* result);
};

/// The runtime's files that `files` include, directly or not.
std::vector<GeneratedFile> runtimeFilesFor(llvm::ArrayRef<GeneratedFile> files);

} // namespace slc::codegen
