// Lets one step of a circuit stand for many instants.
//
// # Leaps
//
// If an instant changes nothing but that some long counts go down by one, then the same inputs will do the
// same again until one of those comes to 1. So the step may take any number of further instants off them all
// at once. Runs get far shorter, and reach the same states.
#pragma once

#include "analysis/symbolic/model.hpp"

namespace slc {

/// The model with the same nodes and more. Its further inputs are a number of further instants, and its
/// second output says whether the step takes them.
Circuit withLeaps(const symbolic::Model& model);

} // namespace slc
