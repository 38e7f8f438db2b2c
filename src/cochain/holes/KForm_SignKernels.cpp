#include "cochain/holes/KForm_SignKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "cochain/holes/KForm_Contrast.hpp"

namespace KForm::Details::Kernels {
namespace {

KOKKOS_FORCEINLINE_FUNCTION bool isStiffLink(const Sparse& A, const Array<const double>& diagonal,
                                             const Array<const double>& descents, int i, int e) {
  const std::size_t j = A.columns(e);
  return descents(2 * j) == descents(std::size_t{2} * i) &&
         fabs(A.values(e)) > softShare * larger(diagonal(i), diagonal(j));
}

}  // namespace

Descents descentsOf(const Sparse& gradient, const Numbering& nodes, const Field& points,
                    const Array<const double>& isLeftOut, double sign) {
  Descents result{filled("descents", std::size_t{2} * gradient.rows, -1.0), gradient};
  result.upperEnds.values = filled("upper ends", gradient.entries(), 0.0);
  const auto width = static_cast<std::size_t>(points.width);
  forEachRow(
      "KForm::descentsOf", gradient.rows, KOKKOS_LAMBDA(int i) {
        const int e = gradient.offsets(i);
        if (gradient.offsets(i + 1) != e + 2) return;
        const double direction[3] = {1, M_SQRT1_2, M_LN2 * M_LN2};
        double rise = 0;
        double squares = 0;
        for (std::size_t axis = 0; axis < width; ++axis) {
          const double step = points.values(gradient.columns(e + 1) * width + axis) -
                              points.values(gradient.columns(e) * width + axis);
          rise += sign * direction[axis] * step;
          squares += step * step;
        }
        const int upper = rise > 0 ? e + 1 : e;
        if (rise == 0 || isLeftOut(gradient.columns(upper)) != 0) return;
        result.upperEnds.values(upper) = 1;
        result.values(std::size_t{2} * i) = static_cast<double>(nodes.global(gradient.columns(upper)));
        result.values(std::size_t{2} * i + 1) = rise * rise / squares;
      });
  return result;
}

Array<double> steepestEdges(const Sparse& A, const Array<const double>& diagonal,
                            const Array<const double>& descents) {
  auto flags = allocate<double>("steepest edges", A.rows);
  forEachRow(
      "KForm::steepestEdges", A.rows, KOKKOS_LAMBDA(int i) {
        const double slope = descents(std::size_t{2} * i + 1);
        bool isSteepest = descents(std::size_t{2} * i) >= 0;
        for (int e = A.offsets(i); isSteepest && e < A.offsets(i + 1); ++e) {
          isSteepest = !(isStiffLink(A, diagonal, descents, i, e) &&
                         descents(std::size_t{2} * A.columns(e) + 1) > slope);
        }
        flags(i) = isSteepest ? 1 : 0;
      });
  return flags;
}

Sparse linksBelowNodes(const Sparse& A, const Array<const double>& diagonal,
                       const Array<const double>& descents, const Array<const int>& rows) {
  const int count = static_cast<int>(rows.size());
  const auto counts = allocate<int>("offsets", count + 1);
  Kokkos::parallel_for(
      "KForm::linksBelowNodes::count", items(count),
      KOKKOS_LAMBDA(int r) { counts(r) = A.offsets(rows(r) + 1) - A.offsets(rows(r)); });
  auto links = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::linksBelowNodes::fill", items(count), KOKKOS_LAMBDA(int r) {
        for (int e = A.offsets(rows(r)), f = links.offsets(r); f < links.offsets(r + 1); ++e, ++f) {
          links.columns(f) = A.columns(e);
          links.values(f) = isStiffLink(A, diagonal, descents, rows(r), e) ? 1 : 0;
        }
      });
  return links;
}

Array<double> openFaces(const Sparse& A, const Array<const double>& diagonal, const Sparse& curl,
                        const Array<const double>& isFixed) {
  auto flags = allocate<double>("open faces", A.rows);
  forEachRow(
      "KForm::openFaces", A.rows, KOKKOS_LAMBDA(int i) {
        int most = 0;
        for (int c = curl.offsets(i); most < 2 && c < curl.offsets(i + 1); ++c) {
          const int edge = curl.columns(c);
          if (isFixed(edge) != 0) continue;
          int meeting = 0;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            if (j == i || !(fabs(A.values(e)) > softShare * diagonal(i))) continue;
            for (int d = curl.offsets(j); d < curl.offsets(j + 1); ++d)
              meeting += curl.columns(d) == edge ? 1 : 0;
          }
          most = larger(most, meeting);
        }
        flags(i) = most == 1 ? 1 : 0;
      });
  return flags;
}

}  // namespace KForm::Details::Kernels
