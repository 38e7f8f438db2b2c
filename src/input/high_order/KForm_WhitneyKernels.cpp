#include "input/high_order/KForm_WhitneyKernels.hpp"

#include "cochain/KForm_EdgeVectorKernels.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int maxSides = 12;

/// An edge, face or cell. Its *corners* are its vertices, and its *sides* are the mesh's edges between them.
struct Entity {
  int corners = 0;
  int sides = 0;
  int from[maxSides];
  int to[maxSides];
  int entries[maxSides];  ///< The index of each side's entry in `steps`.
  bool isConnected = false;

  double size = 0;
  double positions[maxEntityCorners][3];  ///< Relative to the centre, divided by `size`.

  KOKKOS_FUNCTION Entity(const Sparse& vertices, int row, const Numbering& numbering, const GlobalRows& steps)
      : corners(vertices.offsets(row + 1) - vertices.offsets(row)) {
    if (corners > maxEntityCorners) return;
    const int* columns = vertices.columns.data() + vertices.offsets(row);
    double labels[maxEntityCorners];
    for (int c = 0; c < corners; ++c) labels[c] = static_cast<double>(numbering.global(columns[c]));
    for (int c = 0; c < corners; ++c) {
      for (int other = 0; other < corners; ++other) {
        const int entry = labels[other] > labels[c] ? stepTo(steps, columns[c], labels[other]) : -1;
        if (entry < 0) continue;
        if (sides == maxSides) return;
        from[sides] = c;
        to[sides] = other;
        entries[sides++] = entry;
      }
    }
    isConnected = walk(steps);
    if (isConnected) centre();
  }

 private:
  KOKKOS_FUNCTION static int stepTo(const GlobalRows& steps, int vertex, double target) {
    for (int e = steps.offsets(vertex); e < steps.offsets(vertex + 1); ++e) {
      if (steps.values(static_cast<std::size_t>(e) * stepLanes + targetLane) == target) return e;
    }
    return -1;
  }

  /// Computes the positions by following sides from corner 0. Returns whether that reaches all corners.
  KOKKOS_FUNCTION bool walk(const GlobalRows& steps) {
    bool isPlaced[maxEntityCorners] = {true};
    for (double& x : positions[0]) x = 0;
    int placed = 1;
    for (int before = 0; before < placed && placed < corners;) {
      before = placed;
      for (int s = 0; s < sides; ++s) {
        if (isPlaced[from[s]] == isPlaced[to[s]]) continue;
        const bool isForward = isPlaced[from[s]];
        const int next = isForward ? to[s] : from[s];
        const double* step = &steps.values(static_cast<std::size_t>(entries[s]) * stepLanes);
        for (int axis = 0; axis < 3; ++axis)
          positions[next][axis] =
              isForward ? positions[from[s]][axis] + step[axis] : positions[to[s]][axis] - step[axis];
        isPlaced[next] = true;
        ++placed;
      }
    }
    return placed >= corners;
  }

  KOKKOS_FUNCTION void centre() {
    for (int axis = 0; axis < 3; ++axis) {
      double mean = 0;
      for (int c = 0; c < corners; ++c) mean += positions[c][axis];
      mean /= larger(corners, 1);
      for (int c = 0; c < corners; ++c) size = larger(size, fabs(positions[c][axis] -= mean));
    }
    const double inverse = size > 0 ? 1 / size : 0;
    for (int c = 0; c < corners; ++c) {
      for (double& x : positions[c]) x *= inverse;
    }
  }
};

KOKKOS_INLINE_FUNCTION double shortDot(const double* a, const double* b, int count) {
  double sum = 0;
  for (int j = 0; j < count; ++j) sum += a[j] * b[j];
  return sum;
}

KOKKOS_INLINE_FUNCTION void addMultiple(double factor, const double* a, double* sum, int count) {
  for (int j = 0; j < count; ++j) sum[j] += factor * a[j];
}

KOKKOS_INLINE_FUNCTION double crossComponent(const double* a, const double* b, int axis) {
  return a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
}

/// Three equations rows[axis] . x = targets[axis], with coefficients of at most about 1. They may be linearly
/// dependent.
struct AxisEquations {
  int count = 0;  ///< The length of x.
  double rows[3][maxSides];
  double targets[3] = {};

  /// Eliminates a unit vector from the equations, given that direction . x = share.
  KOKKOS_FUNCTION void deflate(const double* direction, double share) {
    for (int axis = 0; axis < 3; ++axis) {
      const double along = shortDot(rows[axis], direction, count);
      addMultiple(-along, direction, rows[axis], count);
      targets[axis] -= along * share;
    }
  }

  /// Adds the least-squares solution of least norm to x, one orthonormal direction at a time. On a slightly
  /// curved edge or face the equations are nearly dependent, and a coefficient could be arbitrarily large. So
  /// a direction whose coefficient exceeds `most` is left out.
  KOKKOS_FUNCTION void addSolution(double* x, double most) {
    for (int step = 0; step < 3; ++step) {
      double squares[3];
      int longest = 0;
      for (int axis = 0; axis < 3; ++axis) {
        squares[axis] = shortDot(rows[axis], rows[axis], count);
        if (squares[axis] > squares[longest]) longest = axis;
      }
      if (squares[longest] <= importedRounding * importedRounding) return;
      // `factor` is a vector in the range of the equations' matrix, so the part of the targets outside that
      // range does not enter `target`.
      double direction[maxSides] = {};
      double target = 0;
      for (int axis = 0; axis < 3; ++axis) {
        const double factor = shortDot(rows[axis], rows[longest], count) / squares[longest];
        addMultiple(factor, rows[axis], direction, count);
        target += factor * targets[axis];
      }
      const double inverse = 1 / sqrt(shortDot(direction, direction, count));
      for (int j = 0; j < count; ++j) direction[j] *= inverse;
      if (fabs(target * inverse) <= most) addMultiple(target * inverse, direction, x, count);
      deflate(direction, target * inverse);
    }
  }
};

/// The equations that reproduce the rotation about each axis. The coefficients are the rotation's integrals
/// along the sides, and the target is the unknown's value for the rotation. There are no equations if
/// `images` has only the gradient's lane, or if the sides form no cycle.
KOKKOS_INLINE_FUNCTION AxisEquations rotationsOf(const Entity& entity, const double* images, int lanes) {
  AxisEquations rotations;
  if (lanes == 1 || entity.size == 0 || entity.sides < entity.corners) return rotations;
  rotations.count = entity.sides;
  for (int axis = 0; axis < 3; ++axis) {
    for (int s = 0; s < entity.sides; ++s)
      rotations.rows[axis][s] =
          crossComponent(entity.positions[entity.from[s]], entity.positions[entity.to[s]], axis);
    for (int c = 0; c < entity.corners; ++c)
      rotations.targets[axis] += crossComponent(entity.positions[c], images + c * lanes, axis) / entity.size;
  }
  return rotations;
}

/// Adds the weights of least norm that solve the equations of whitneyRows. Gram-Schmidt solves the gradients'
/// equations exactly, and the rotations are fitted in the orthogonal complement.
KOKKOS_INLINE_FUNCTION void addSideWeights(const Entity& entity, const double* images, int lanes, double most,
                                           double* weights) {
  const int count = entity.sides;
  AxisEquations rotations = rotationsOf(entity, images, lanes);
  double basis[maxEntityCorners][maxSides];
  double shares[maxEntityCorners];
  // The corners' gradients sum to zero, so the last corner's equation follows from the others.
  for (int c = 0; c + 1 < entity.corners; ++c) {
    for (int s = 0; s < count; ++s) basis[c][s] = (entity.to[s] == c ? 1 : 0) - (entity.from[s] == c ? 1 : 0);
    shares[c] = images[c * lanes + lanes - 1];
    for (int earlier = 0; earlier < c; ++earlier) {
      const double along = shortDot(basis[c], basis[earlier], count);
      addMultiple(-along, basis[earlier], basis[c], count);
      shares[c] -= along * shares[earlier];
    }
    const double inverse = 1 / sqrt(shortDot(basis[c], basis[c], count));
    for (int s = 0; s < count; ++s) basis[c][s] *= inverse;
    shares[c] *= inverse;
    addMultiple(shares[c], basis[c], weights, count);
    rotations.deflate(basis[c], shares[c]);
  }
  rotations.addSolution(weights, most);
}

}  // namespace

Sparse vertexWeights(const Sparse& vertices, const Numbering& numbering, const GlobalRows& steps,
                     const Field& offsets) {
  const auto width = static_cast<std::size_t>(offsets.width);
  Sparse result = vertices;
  result.values = allocate<double>("weights", vertices.entries());
  Kokkos::parallel_for(
      "KForm::vertexWeights", items(vertices.rows), KOKKOS_LAMBDA(int i) {
        const int count = vertices.offsets(i + 1) - vertices.offsets(i);
        double* weights = result.values.data() + vertices.offsets(i);
        for (int c = 0; c < count; ++c) weights[c] = 1.0 / count;
        if (width == 0 || count < 2) return;
        const Entity entity(vertices, i, numbering, steps);
        if (!entity.isConnected || entity.size == 0) return;
        AxisEquations position;
        position.count = count;
        for (int axis = 0; axis < 3; ++axis) {
          for (int c = 0; c < count; ++c) position.rows[axis][c] = entity.positions[c][axis];
          if (axis < offsets.width) position.targets[axis] = offsets.values(i * width + axis) / entity.size;
        }
        position.addSolution(weights, 1);
      });
  return result;
}

WhitneyRows whitneyRows(const Sparse& images, const Numbering& numbering, const GlobalRows& steps,
                        const Array<const double>& scales) {
  const auto counts = allocate<int>("offsets", images.rows + 1);
  Kokkos::parallel_for(
      "KForm::whitneyRows::count", items(images.rows), KOKKOS_LAMBDA(int i) {
        const int corners = images.offsets(i + 1) - images.offsets(i);
        counts(i) = corners <= 5 ? corners * (corners - 1) / 2 : maxSides;
      });
  const auto rows = GlobalRows::fromCounts(counts, 1);
  int failures = 0;
  Kokkos::parallel_reduce(
      "KForm::whitneyRows::fill", items(images.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        const int begin = rows.offsets(i);
        if (begin == rows.offsets(i + 1)) return;
        const Entity entity(images, i, numbering, steps);
        if (!entity.isConnected) {
          ++sum;
          return;
        }
        for (int s = 0; begin + s < rows.offsets(i + 1); ++s) {
          rows.columns(begin + s) = steps.columns(entity.entries[s < entity.sides ? s : 0]);
          rows.values(begin + s) = 0;
        }
        addSideWeights(entity, &images.values(static_cast<std::size_t>(images.offsets(i)) * images.lanes),
                       images.lanes, scales(i), &rows.values(begin));
      },
      failures);
  return {rows, failures};
}

}  // namespace KForm::Details::Kernels
