// What the checker has found each name to mean, for an editor.
#pragma once

#include "frontend/source/source.hpp"

#include <map>

namespace slc {

struct CrossReferences {
  /// From each use of a name to the name in its declaration.
  std::map<Location, Location> declarations;
  /// Of each const, as it would be written.
  std::map<Location, std::string> values;
};

} // namespace slc
