// From generated C++ and the host's files to native code, by way of the user's C++ compiler.
//
// Each function throws `Misuse` if the compiler is missing or fails. If a function of the host is missing, it
// reports that at the declaration and throws `Refusal`.
#pragma once

#include "codegen/embedding.hpp"
#include "tools/slc/compilation.hpp"

namespace slc {

/// Returns the bytes of the executable.
std::string compileExecutable(const codegen::Embedding& embedding, Compilation& compilation,
                              const Options& options);

/// All the C++ that slc puts into an executable, for a debugger to show.
std::vector<codegen::GeneratedFile> sourcesOfExecutable(const codegen::Embedding& embedding,
                                                        const Sources& sources);

/// Loads the `extern` functions that `main` can come to into this process. If there are none, it needs no
/// compiler and returns null.
codegen::Embedding::HostCallEntry* loadHostFunctions(Compilation& compilation, const Options& options);

} // namespace slc
