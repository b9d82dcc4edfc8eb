// A static machine as a library for the Arduino IDE, in the library format of version 1.5.
#pragma once

#include "codegen/embedding.hpp"

namespace slc::codegen {

/// `Embedding::files`, in their order, and the runtime under src/; then the properties and a sketch.
std::vector<GeneratedFile> arduinoLibrary(const Embedding& embedding);

/// Whether every sketch has a function, object, type, macro or header of this name already.
bool isTakenByArduino(llvm::StringRef name);

} // namespace slc::codegen
