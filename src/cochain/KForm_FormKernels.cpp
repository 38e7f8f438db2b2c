#include "cochain/KForm_FormKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

/// For each constant (k+1)-form dx_a ^ w in up to three dimensions: the axis a, and the index of w among the
/// constant k-forms.
struct Wedges {
  int count = 0;
  int axis[3] = {};
  int form[3] = {};
};

Wedges wedgesFor(int k, int dimension) {
  if (k >= dimension) return {};
  if (k == 0) return {dimension, {0, 1, 2}, {0, 0, 0}};
  if (k == 1) return {dimension == 2 ? 1 : 3, {0, 0, 1}, {1, 2, 2}};
  return {1, {0}, {2}};
}

}  // namespace

Field centres(const Sparse& D, const Field& points, const Periods& periods) {
  const auto width = static_cast<std::size_t>(points.width);
  Field result{points.width, allocate<double>("centres", D.rows * width)};
  Kokkos::parallel_for(
      "KForm::centres", items(D.rows), KOKKOS_LAMBDA(int i) {
        const int count = D.offsets(i + 1) - D.offsets(i);
        for (int c = 0; c < points.width; ++c) {
          const double first = count == 0 ? 0 : points.values(D.columns(D.offsets(i)) * width + c);
          double sum = 0;
          for (int e = D.offsets(i); e < D.offsets(i + 1); ++e)
            sum += periods.difference(c, points.values(D.columns(e) * width + c), first);
          result.values(i * width + c) = first + sum / larger(count, 1);
        }
      });
  return result;
}

std::pair<double, double> boundsOf(const Field& points, int axis) {
  const auto width = static_cast<std::size_t>(points.width);
  double least = 0;
  double most = 0;
  Kokkos::parallel_reduce(
      "KForm::boundsOf", items(static_cast<int>(points.values.size() / width)),
      KOKKOS_LAMBDA(int i, double& low, double& high) {
        const double x = points.values(i * width + axis);
        low = x < low ? x : low;
        high = larger(high, x);
      },
      Kokkos::Min<double>(least), Kokkos::Max<double>(most));
  return {least, most};
}

Reaches reachesOf(const Sparse& gradient, const Field& points, int axis, double extent) {
  const auto width = static_cast<std::size_t>(points.width);
  // Shares of the extent. Edges across a periodic seam are long. A mesh with middling edges is too coarse to
  // tell whether it is periodic.
  constexpr double longestShort = 0.35;
  Reaches reaches;
  Kokkos::parallel_reduce(
      "KForm::reachesOf", items(gradient.rows),
      KOKKOS_LAMBDA(int i, double& shortOnes, double& shortSum, double& middling, double& longOnes) {
        const int e = gradient.offsets(i);
        if (gradient.offsets(i + 1) != e + 2) return;
        const double reach = fabs(points.values(gradient.columns(e) * width + axis) -
                                  points.values(gradient.columns(e + 1) * width + axis));
        if (reach > longestShort * extent) {
          (reach > (1 - longestShort) * extent ? longOnes : middling) += 1;
        } else {
          shortOnes += reach > storedRounding * extent ? 1 : 0;
          shortSum += reach;
        }
      },
      reaches.shortOnes, reaches.shortSum, reaches.middling, reaches.longOnes);
  return reaches;
}

Field nextBasis(const Sparse& D, int k, const Field& basis, const Field& points, const Periods& periods) {
  const Wedges wedges = wedgesFor(k, points.width);
  const auto width = static_cast<std::size_t>(wedges.count);
  Field result{wedges.count, allocate<double>("basis", D.rows * width)};
  forEachRow(
      "KForm::nextBasis", D.rows, KOKKOS_LAMBDA(int i) {
        const int begin = D.offsets(i);
        for (int c = 0; c < wedges.count; ++c) {
          double sum = 0;
          // Positions are relative to the first column's. That changes nothing if the cell's boundary is
          // complete. If a boundary condition has removed entries, it keeps the result independent of the
          // origin.
          for (int e = begin + 1; e < D.offsets(i + 1); ++e) {
            const std::size_t j = D.columns(e);
            const std::size_t origin = D.columns(begin);
            const double position =
                periods.difference(wedges.axis[c], points.values(j * points.width + wedges.axis[c]),
                                   points.values(origin * points.width + wedges.axis[c]));
            sum += D.values(e) * position * basis.values(j * basis.width + wedges.form[c]);
          }
          result.values(i * width + c) = sum;
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
