// A proof that a program has bounded state.
//
// # Why it is enough
//
// Two threads at the same equation with the same arguments are as good as one, so without ν the state is a
// set of control points: the paper's second Mealy theorem. A ν keeps that true if, at the end of any instant,
// at most one of the signals that it has made in one *place* is still held. A place is a thread that is
// started at most once, together with the values of its unrolled loop counters. The signal is then named by
// its ν and its place, and the name is handed on to each new one.
//
// An older signal can outlive the making of a newer in three ways only: the ν runs in many threads of one
// place, a thread that is started again and again has taken the signal along, or a recursion passes it back
// to the ν. These are the three things checked. A join is a ν like any other.
#pragma once

#include "cps/liveness.hpp"
#include "frontend/source/diagnostic.hpp"

#include <llvm/ADT/BitVector.h>

namespace slc {

struct Finiteness {
  /// The equations that may run more than once in one place.
  llvm::BitVector repeats;
  /// The loop counters whose values tell places apart. The others can be registers.
  llvm::BitVector unrolled;
};

/// No result, and `not-static` errors, if the proof fails.
std::optional<Finiteness> proveFinite(const cps::Program& program, const cps::Liveness& liveness,
                                      Diagnostics& diagnostics);

} // namespace slc
