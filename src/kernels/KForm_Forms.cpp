#include "kernels/KForm_Forms.hpp"

#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

/// For each constant (k+1)-form dx_i ^ w in up to three dimensions: the axis i, and which k-form is w.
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

Field fieldOf(const Columns& columns) {
  Field field{columns.extent_int(1), allocate<double>("field", columns.extent(0) * columns.extent(1))};
  packColumns(columns, 0, field.width, field.values);
  return field;
}

void packColumns(const Columns& columns, int first, int lanes, const Array<double>& packed) {
  const int count = std::min(lanes, columns.extent_int(1) - first);
  if (lanes == 2 && count == 2) {
    return forEachRow(
        "KForm::packColumns::pairs", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
          Pack<2>{{columns(i, first), columns(i, first + 1)}}.store(packed.data(), i);
        });
  }
  forEachRow(
      "KForm::packColumns", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < lanes; ++l)
          packed(static_cast<std::size_t>(i) * lanes + l) = l < count ? columns(i, first + l) : 0;
      });
}

void unpackColumns(const Array<const double>& packed, int first, int lanes, const WritableColumns& columns) {
  const int count = std::min(lanes, columns.extent_int(1) - first);
  if (lanes == 2 && count == 2) {
    return forEachRow(
        "KForm::unpackColumns::pairs", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
          const auto pair = Pack<2>::load(packed.data(), i);
          columns(i, first) = pair.lane[0];
          columns(i, first + 1) = pair.lane[1];
        });
  }
  forEachRow(
      "KForm::unpackColumns", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < count; ++l)
          columns(i, first + l) = packed(static_cast<std::size_t>(i) * lanes + l);
      });
}

Field centres(const Sparse& D, const Field& points, const Periods& periods) {
  const auto width = static_cast<std::size_t>(points.width);
  Field result{points.width, allocate<double>("centres", D.rows * width)};
  Kokkos::parallel_for(
      "KForm::centres", Range(0, D.rows), KOKKOS_LAMBDA(int i) {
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
      "KForm::boundsOf", Range(0, static_cast<int>(points.values.size() / width)),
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
  Reaches reaches;
  Kokkos::parallel_reduce(
      "KForm::reachesOf", Range(0, gradient.rows),
      KOKKOS_LAMBDA(int i, double& shortOnes, double& shortSum, double& middling, double& longOnes) {
        const int e = gradient.offsets(i);
        if (gradient.offsets(i + 1) != e + 2) return;
        const double reach = fabs(points.values(gradient.columns(e) * width + axis) -
                                  points.values(gradient.columns(e + 1) * width + axis));
        if (reach > 0.35 * extent) {
          (reach > 0.65 * extent ? longOnes : middling) += 1;
        } else {
          shortOnes += reach > 1e-6 * extent ? 1 : 0;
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
          // Positions count from the first column's. That changes nothing on a closed boundary, and keeps
          // the origin out of a row that has lost entries to a boundary condition.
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

Sparse laneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                   int potentialLanes) {
  Sparse result = potentials;
  result.lanes = paddedLanes(basis.width + potentialLanes);
  const auto lanes = static_cast<std::size_t>(result.lanes);
  result.values = allocate<double>("lane weights", potentials.entries() * lanes);
  const bool hasFlags = rowFlags.size() > 0;
  forEachRow(
      "KForm::laneWeights", result.rows, KOKKOS_LAMBDA(int i) {
        const std::size_t begin = result.offsets(i);
        const std::size_t end = result.offsets(i + 1);
        if (begin == end) return;
        const double share = hasFlags && rowFlags(i) != 0 ? 0 : 1 / static_cast<double>(end - begin);
        const double* forms = basis.values.data() + static_cast<std::size_t>(i) * basis.width;
        for (std::size_t e = begin; e < end; ++e) {
          double* weights = &result.values(e * lanes);
          for (int l = 0; l < result.lanes; ++l) {
            const int p = l - basis.width;
            if (p < 0) {
              weights[l] = share * forms[l];
            } else {
              weights[l] = p < potentialLanes ? potentials.values(e * potentials.lanes + p) : 0;
            }
          }
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
