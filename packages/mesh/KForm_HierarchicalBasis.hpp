#pragma once

// Schöberl and Zaglmayr's edge elements on the reference triangle, in the form of Lai's section 3.

#include <array>
#include <vector>

namespace KForm::Details {

inline constexpr int highestMeshOrder = 9;

struct BasisValue {
  int order;
  std::array<double, 2> field;
  double curl;
};

/// The corners of the triangle's edges. Each runs from its lower corner to its higher one.
inline constexpr std::array<std::array<int, 2>, 3> triangleEdges = {{{0, 1}, {0, 2}, {1, 2}}};

/// The (p + 1)(p + 2) functions at a point: the three Whitney forms, p gradients for each edge, and then
/// those inside.
std::vector<BasisValue> hierarchicalBasis(int p, double x, double y);

}  // namespace KForm::Details
