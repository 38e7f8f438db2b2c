#pragma once

// What is unusual about a system, in sentences for a diagnosis and for the message of a solve that stalls.
// Finding it costs about a set-up, so a solve that converges never asks.

#include "base/KForm_Message.hpp"
#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Asks for the divergence if A is a system on faces that has the couplings of the B formulation and a
/// null space that is not made of curls, and the divergence is missing. Otherwise empty.
Message missingDivergence(const Input& input);

/// A sentence or two for each property that slows a solve down. An ordinary system has none.
std::vector<Message> peculiaritiesOf(const Input& input);

}  // namespace KForm::Details
