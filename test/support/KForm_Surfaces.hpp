#pragma once

// Surfaces whose Betti numbers are known.

#include <array>
#include <map>
#include <string>

#include "support/KForm_Gudhi.hpp"

namespace KForm::Testing {

struct TriangleSurface {
  std::vector<std::array<int, 3>> points;
  SimplexList triangles;

  std::string asOff() const {
    std::string file =
        "OFF\n" + std::to_string(points.size()) + " " + std::to_string(triangles.size()) + " 0\n";
    const auto addLine = [&](const char* start, const auto& three) {
      file += start + std::to_string(three[0]) + " " + std::to_string(three[1]) + " " +
              std::to_string(three[2]) + "\n";
    };
    for (const auto& point : points) addLine("", point);
    for (const auto& triangle : triangles) addLine("3 ", triangle);
    return file;
  }
};

/// The skin of a slab with a row of square holes, each n triangles' sides wide. Its triangles do not all turn
/// the same way.
inline TriangleSurface surfaceOfGenus(int genus, int n) {
  using Voxel = std::array<int, 3>;
  const Voxel size = {(2 * genus + 1) * n, 3 * n, n};
  const auto isSolid = [&](const Voxel& at) {
    for (int axis = 0; axis < 3; ++axis) {
      if (at[axis] < 0 || at[axis] >= size[axis]) return false;
    }
    return at[0] / n % 2 == 0 || at[1] / n != 1;
  };
  const auto moved = [](Voxel at, int axis, int step) {
    at[axis % 3] += step;
    return at;
  };
  TriangleSurface surface;
  std::map<Voxel, long long> numbers;
  const auto node = [&](const Voxel& at) {
    if (numbers.emplace(at, surface.points.size()).second) surface.points.push_back(at);
    return numbers[at];
  };
  for (int v = 0; v < (size[0] + 1) * (size[1] + 1) * (size[2] + 1); ++v) {
    const Voxel at = {v / (size[2] + 1) / (size[1] + 1), v / (size[2] + 1) % (size[1] + 1),
                      v % (size[2] + 1)};
    for (int axis = 0; axis < 3; ++axis) {
      if (isSolid(at) == isSolid(moved(at, axis, -1))) continue;
      const Voxel across = moved(moved(at, axis + 1, 1), axis + 2, 1);
      for (const int side : {1, 2})
        surface.triangles.push_back({node(at), node(moved(at, axis + side, 1)), node(across)});
    }
  }
  return surface;
}

/// An n by n grid whose opposite sides are glued, one pair with a twist.
inline SimplexList kleinBottle(int n) {
  const auto node = [n](int i, int j) -> long long { return i == n ? (n - j) % n : i * n + j % n; };
  SimplexList triangles;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      triangles.push_back({node(i, j), node(i + 1, j), node(i + 1, j + 1)});
      triangles.push_back({node(i, j), node(i, j + 1), node(i + 1, j + 1)});
    }
  }
  return triangles;
}

}  // namespace KForm::Testing
