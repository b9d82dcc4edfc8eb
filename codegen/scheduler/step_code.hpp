// The scheduler's C++ for what passes between the host and the global signals in each instant.
#pragma once

#include "codegen/scheduler/adaptation.hpp"
#include "codegen/value_code.hpp"

namespace slc::codegen {

/// Members of `Program`: the parcels of the global signals, with `parcelBytes`, `parcels` and `initialise`.
void defineParcels(Writer& out, const cps::Interface& interface, ValueCode& values);

/// The body of `Machine::step`.
std::string stepCode(const Adaptation& adaptation, ValueCode& values);

/// Defines `silence`, as a member of `Program`: the signals of an instant without inputs.
void defineSilence(Writer& out, const Adaptation& adaptation, ValueCode& values);
/// The body of `Machine::skip`.
std::string skipCode(const cps::Interface& interface);

} // namespace slc::codegen
