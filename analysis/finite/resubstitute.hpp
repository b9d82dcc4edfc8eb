// Makes a small circuit smaller, using what is known of its states.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc {

/// The outputs stay the same. The effort is bounded by counts, never by time, so the result is reproducible.
/// A large circuit, or one with a cycle, comes back as it is.
Circuit resubstitute(const Circuit& circuit);

} // namespace slc
