#pragma once

// Grids with holes and inclusions.

#include <functional>

#include "mesh/KForm_Grids.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

/// The indices of a box of the grid.
using Box = std::array<int, 3>;

/// The unit grid in which each box has the tag that `tagOf` gives it, 1 or 2. The boxes of tag 0 are left
/// out.
inline Mesh carvedGrid(Shape shape, int n, const std::function<int(const Box&)>& tagOf) {
  Mesh mesh = unitGrid(shape, n);
  const Cells whole = std::exchange(mesh.cells, {});
  mesh.facets = {};
  for (int c = 0; c < whole.size(); ++c) {
    const Point& corner = mesh.points[whole.corners(c)[0]];
    const auto index = [&](int axis) { return static_cast<int>(std::lround(corner[axis] * n)); };
    if (const int tag = tagOf({index(0), index(1), index(2)}); tag > 0)
      mesh.cells.add(shape, whole.corners(c), tag - 1);
  }
  dropUnusedPoints(mesh);
  return mesh;
}

/// For carvedGrid: a hole in every third box of every third row. In space the holes are tunnels along z.
inline int tunnels(const Box& box) { return box[0] % 3 == 1 && box[1] % 3 == 1 ? 0 : 1; }

inline int cavities(const Box& box) { return box[2] % 3 == 1 ? tunnels(box) : 1; }

}  // namespace KForm::Testing
