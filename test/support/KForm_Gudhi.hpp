#pragma once

// GUDHI as an independent answer. It counts modulo a prime, which agrees with the reals unless a complex has
// torsion of that order.

#include <vector>

namespace KForm::Testing {

using SimplexList = std::vector<std::vector<long long>>;

/// The Betti numbers from degree 0 to `dimension`. With `addsCliques`, the list holds nodes and links, and
/// the complex is their Rips complex.
std::vector<int> gudhiBettiNumbers(const SimplexList& simplices, int dimension, bool addsCliques = false);

}  // namespace KForm::Testing
