// Pieces into lines.
#pragma once

#include "tools/format/pieces.hpp"

namespace slc::formatter {

std::string layOut(llvm::ArrayRef<Piece> pieces);

} // namespace slc::formatter
