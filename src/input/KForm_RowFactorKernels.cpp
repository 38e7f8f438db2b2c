#include "input/KForm_RowFactorKernels.hpp"

#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

/// One part of the complex row i, without its diagonal entry: times the first lane of x, and its magnitudes
/// times the second.
KOKKOS_FORCEINLINE_FUNCTION Pair besideDiagonal(const Sparse& A, int part, int i, const double* x) {
  Pair sums;
  for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
    const double value = A.columns(e) == i ? 0 : A.values(std::size_t{2} * e + part);
    sums += Pair{{value, fabs(value)}} * Pair::load(x, A.columns(e));
  }
  return sums;
}

}  // namespace

Sparse diagonalFactors(const Array<const double>& real, const Array<const double>& imaginary, int width) {
  const int rows = static_cast<int>(real.size()) * width;
  auto result = Sparse::fromCounts(filled("offsets", rows + 1, width), 1);
  Kokkos::parallel_for(
      "KForm::diagonalFactors", items(rows), KOKKOS_LAMBDA(int i) {
        const int cell = i / width;
        for (int part = 0; part < width; ++part) {
          const int j = cell * width + part;
          result.columns(i * width + part) = j;
          result.values(i * width + part) = j == i ? real(cell) : (i - j) * imaginary(cell);
        }
      });
  return result;
}

PhaseSums phaseSums(const Context& context, const Sparse& A, const Numbering& columns,
                    const Array<const double>& real, const Array<const double>& imaginary,
                    const Array<const double>& isFixed) {
  const auto probes = allocate<double>("probes", std::size_t{2} * columns.size());
  forEachRow(
      "KForm::phaseSums::probes", columns.size(), KOKKOS_LAMBDA(int j) {
        const bool isSlanted = fabs(imaginary(j)) > importedRounding * fabs(real(j));
        const Pair probe{{(1 - isFixed(j)) * unitRandom(columns.global(j)), isSlanted ? isFixed(j) : 0}};
        probe.store(probes.data(), j);
      });
  const Pack<7> total = sumOverRows<7>(
      context, "KForm::phaseSums", A.rows, KOKKOS_LAMBDA(int i) {
        const double size = hypot(real(i), imaginary(i));
        if (isFixed(i) != 0 || size == 0) return Pack<7>();
        const Pair ofReal = besideDiagonal(A, 0, i, probes.data());
        const Pair ofImaginary = besideDiagonal(A, 1, i, probes.data());
        const double u = ofReal.lane[0] / size;
        const double v = ofImaginary.lane[0] / size;
        const double share = 1 / (1 + u * u + v * v);
        return Pack<7>{{share * (u * u - v * v), share * 2 * u * v, share * (u * u + v * v), real(i) / size,
                        imaginary(i) / size, 1, ofReal.lane[1] + ofImaginary.lane[1] > 0 ? 1.0 : 0.0}};
      });
  return {{total.lane[0], total.lane[1]},
          total.lane[2],
          {total.lane[3], total.lane[4]},
          total.lane[5],
          total.lane[6]};
}

void turnsOfRows(const Array<const double>& isFixed, std::complex<double> turn, const Array<double>& real,
                 const Array<double>& imaginary) {
  const Pair ofFreeRows{{turn.real(), turn.imag()}};
  Kokkos::parallel_for(
      "KForm::turnsOfRows", items(static_cast<int>(real.size())), KOKKOS_LAMBDA(int i) {
        const double size = isFixed(i) * hypot(real(i), imaginary(i));
        real(i) = size > 0 ? real(i) / size : ofFreeRows.lane[0];
        imaginary(i) = size > 0 ? -imaginary(i) / size : ofFreeRows.lane[1];
      });
}

Array<double> mirroredEntries(const Sparse& A, const Numbering& columns, const Sparse& transposed,
                              const Numbering& transposedColumns) {
  auto mirrored = filled("mirrored entries", A.entries(), 0.0);
  Kokkos::parallel_for(
      "KForm::mirroredEntries", items(A.rows), KOKKOS_LAMBDA(int i) {
        const int begin = transposed.offsets(i);
        const int length = transposed.offsets(i + 1) - begin;
        // Each search starts where the last has ended, so two rows in the same order take one pass.
        int place = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const GlobalIndex wanted = columns.global(A.columns(e));
          for (int tried = 0; tried < length; ++tried, place = place + 1 == length ? 0 : place + 1) {
            if (transposedColumns.global(transposed.columns(begin + place)) != wanted) continue;
            mirrored(e) = transposed.values(begin + place);
            break;
          }
        }
      });
  return mirrored;
}

StrongestLinks strongestLinks(const Sparse& A, const Array<const double>& mirrored,
                              const Array<const double>& diagonal, const Array<const double>& labels,
                              const Array<const double>& scales) {
  StrongestLinks links{allocate<double>("links", A.rows), allocate<double>("links", A.rows),
                       allocate<double>("links", A.rows)};
  forEachRow(
      "KForm::strongestLinks", A.rows, KOKKOS_LAMBDA(int i) {
        double strongest = 0;
        double target = labels(i);
        double factor = 1;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          if (labels(j) == labels(i) || diagonal(i) == 0 || diagonal(j) == 0) continue;
          // Row j computes the same two quotients, so both ends agree on the strength to the last bit.
          const double strength = (A.values(e) / fabs(diagonal(i))) * (mirrored(e) / fabs(diagonal(j)));
          if (strength <= importedRounding * importedRounding || strength < strongest) continue;
          if (strength == strongest && labels(j) >= target) continue;
          strongest = strength;
          target = labels(j);
          factor = scales(j) / scales(i) * (mirrored(e) / A.values(e));
        }
        links.weakness(i) = -strongest;
        links.target(i) = target;
        links.factor(i) = factor;
      });
  return links;
}

void withdrawLosers(const Array<const double>& keys, const Array<const double>& winners,
                    const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::withdrawLosers", items(static_cast<int>(values.size())), KOKKOS_LAMBDA(int i) {
        if (keys(i) != winners(i)) values(i) = INFINITY;
      });
}

int hangRoots(GlobalIndex first, const StrongestLinks& links, const Array<const double>& returns,
              const Array<double>& labels, const Array<double>& scales) {
  int moved = 0;
  Kokkos::parallel_reduce(
      "KForm::hangRoots", items(static_cast<int>(labels.size())),
      KOKKOS_LAMBDA(int i, int& sum) {
        const auto own = static_cast<double>(first + i);
        if (labels(i) != own || (returns(i) == own && own <= links.target(i))) return;
        labels(i) = links.target(i);
        scales(i) = links.factor(i);
        ++sum;
      },
      moved);
  return moved;
}

}  // namespace KForm::Details::Kernels
