// The files that come with slc, in the build tree or an installed one. Each path is empty if it is not there.
#pragma once

#include <string>

namespace slc {

/// The trace runner as it was built with slc.
std::string prebuiltRunner();
/// The folder that holds `std`.
std::string libraryFolder();

} // namespace slc
