// Pieces into lines.
#pragma once

#include "tools/format/pieces.hpp"

namespace slc::formatter {

std::string layOut(llvm::ArrayRef<Piece> pieces);
/// A comment whose further lines all start with `*`, with those in that column; any other token as it is.
std::string withStarsAt(std::size_t column, llvm::StringRef token);

} // namespace slc::formatter
