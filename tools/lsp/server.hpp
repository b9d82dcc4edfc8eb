// slc lsp: a language server on standard input and output.
#pragma once

#include "tools/slc/options.hpp"

namespace slc::lsp {

/// Until the client says `exit`, or goes away.
ExitStatus serve(SourceOptions options);

} // namespace slc::lsp
