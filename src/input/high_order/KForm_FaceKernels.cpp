#include "input/high_order/KForm_FaceKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

/// Those of a hexahedron.
constexpr int maxCellFaces = 6;

KOKKOS_INLINE_FUNCTION double productOfRows(const GlobalRows& A, int i, const GlobalRows& B, int j) {
  double sum = 0;
  for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
    for (int f = B.offsets(j); f < B.offsets(j + 1); ++f)
      sum += A.columns(e) == B.columns(f) ? A.values(e) * B.values(f) : 0;
  }
  return sum;
}

/// The normal equations of faceWeights for one unknown.
struct FaceEquations {
  int count = 0;
  double matrix[maxCellFaces][maxCellFaces];
  double targets[maxCellFaces];

  /// For a cell, the signs of the outward faces span the matrix's null space. Adding their outer product
  /// selects the solution of least norm.
  KOKKOS_FUNCTION void fixDivergence() {
    double signs[maxCellFaces] = {1};
    for (int round = 1; round < count; ++round) {
      for (int f = 0; f < count; ++f) {
        // Two outward faces pass their common edge in opposite directions.
        for (int g = 0; g < count && signs[f] == 0; ++g) signs[f] = -signs[g] * matrix[f][g];
      }
    }
    for (int f = 0; f < count; ++f) {
      for (int g = 0; g < count; ++g) matrix[f][g] += signs[f] * signs[g];
    }
  }

  KOKKOS_FUNCTION void solve(double* weights) {
    for (int pivot = 0; pivot < count; ++pivot) {
      if (!(matrix[pivot][pivot] > 0)) return;
      for (int f = 0; f < count; ++f) {
        const double factor = f == pivot ? 0 : matrix[f][pivot] / matrix[pivot][pivot];
        for (int g = pivot + 1; g < count; ++g) matrix[f][g] -= factor * matrix[pivot][g];
        targets[f] -= factor * targets[pivot];
      }
    }
    for (int f = 0; f < count; ++f) weights[f] = targets[f] / matrix[f][f];
  }
};

}  // namespace

Array<double> leadsItsRow(const Sparse& pattern, const Numbering& numbering,
                          const Array<const double>& sizes) {
  auto leads = allocate<double>("leads", pattern.rows);
  Kokkos::parallel_for(
      "KForm::leadsItsRow", items(pattern.rows), KOKKOS_LAMBDA(int i) {
        bool isFirst = sizes(i) > 0;
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1) && isFirst; ++e) {
          const int j = pattern.columns(e);
          isFirst =
              sizes(j) < sizes(i) || (sizes(j) == sizes(i) && numbering.global(j) >= numbering.global(i));
        }
        leads(i) = isFirst ? 1 : 0;
      });
  return leads;
}

Sparse faceWeights(const Sparse& faces, const GlobalRows& curl, const GlobalRows& images) {
  Sparse weights = faces;
  weights.values = filled("weights", faces.entries(), 0.0);
  Kokkos::parallel_for(
      "KForm::faceWeights", items(faces.rows), KOKKOS_LAMBDA(int i) {
        const int begin = faces.offsets(i);
        FaceEquations equations;
        equations.count = faces.offsets(i + 1) - begin;
        if (equations.count == 0 || equations.count > maxCellFaces) return;
        const int* const own = &faces.columns(begin);
        for (int f = 0; f < equations.count; ++f) {
          equations.targets[f] = productOfRows(images, i, curl, own[f]);
          for (int g = 0; g <= f; ++g)
            equations.matrix[f][g] = equations.matrix[g][f] = productOfRows(curl, own[f], curl, own[g]);
        }
        if (equations.count > 1) equations.fixDivergence();
        equations.solve(&weights.values(begin));
      });
  return weights;
}

Field areaVectors(const Sparse& curl, const Field& edges) {
  const auto width = static_cast<std::size_t>(edges.width);
  Field areas{3, filled("areas", std::size_t{3} * curl.rows, 0.0)};
  Kokkos::parallel_for(
      "KForm::areaVectors", items(curl.rows), KOKKOS_LAMBDA(int i) {
        const int begin = curl.offsets(i);
        const int end = curl.offsets(i + 1);
        // The two sides at each corner span a parallelogram, which is twice a triangle.
        const double share = (end - begin == minFaceSides ? 0.5 : 1.0) / larger(end - begin, 1);
        for (int e = begin; e < end; ++e) {
          for (int next = begin; next < end; ++next) {
            const double* const a = &edges.values(curl.columns(e) * width);
            const double* const b = &edges.values(curl.columns(next) * width);
            if (a[3] + curl.values(e) * a[4] != b[3] - curl.values(next) * b[4]) continue;
            for (int axis = 0; axis < 3; ++axis) {
              const double cross =
                  a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
              areas.values(std::size_t{3} * i + axis) += share * curl.values(e) * curl.values(next) * cross;
            }
          }
        }
      });
  return areas;
}

Sparse spreadOverNodes(const Sparse& nodes, const Field& vectors, int firstLane) {
  constexpr std::size_t lanes = maxLanes;
  const auto width = static_cast<std::size_t>(vectors.width);
  Sparse result{nodes.rows, maxLanes, nodes.offsets, nodes.columns,
                filled("lanes", nodes.entries() * lanes, 0.0)};
  Kokkos::parallel_for(
      "KForm::spreadOverNodes", items(nodes.rows), KOKKOS_LAMBDA(int i) {
        const int count = nodes.offsets(i + 1) - nodes.offsets(i);
        for (int e = nodes.offsets(i); e < nodes.offsets(i + 1); ++e) {
          for (int axis = 0; axis < vectors.width; ++axis)
            result.values(e * lanes + firstLane + axis) = vectors.values(i * width + axis) / count;
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
