// Pieces of generated code that many places share, each kept once.
#pragma once

#include <llvm/ADT/MapVector.h>

#include <map>
#include <string>
#include <vector>

namespace slc::codegen {

/// Groups the places of a program by their text, in the order in which the texts first occur. A long
/// controller blocks in hundreds of places but in few ways, and C++ compilers take their time over each copy.
template <class Text, class Place>
using Fragments = llvm::MapVector<Text, std::vector<Place>, std::map<Text, unsigned>>;

} // namespace slc::codegen
