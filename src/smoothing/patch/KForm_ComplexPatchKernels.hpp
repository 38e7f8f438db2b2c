#pragma once

// The factorisation Z = L L^T of one complex symmetric patch, and the solve with it. There is no pivoting: a
// matrix with losses, or with a wave's shift, has no singular leading block. KForm_PatchKernels.hpp defines
// the terms.

#include "smoothing/patch/KForm_PatchCholeskyKernels.hpp"

namespace KForm::Details::Kernels {

/// The real parts of all entries come first, and then the imaginary ones.
template <class Value>
struct ComplexPatchFactor {
  PatchFactor<Value> real;
  PatchFactor<Value> imaginary;

  KOKKOS_FUNCTION ComplexPatchFactor(Value* values, const int* starts, int size)
      : real{values, starts}, imaginary{values + (starts[size] - starts[0]), starts} {}

  KOKKOS_FUNCTION Pair at(int row, int column) const {
    return {{real.row(row)[column], imaginary.row(row)[column]}};
  }

  KOKKOS_FUNCTION void set(int row, int column, const Pair& value) const {
    real.row(row)[column] = value.lane[0];
    imaginary.row(row)[column] = value.lane[1];
  }
};

/// The sum of a[j] b[j] over j < count, for complex numbers whose parts are in separate arrays.
template <class Member, class Value>
KOKKOS_FORCEINLINE_FUNCTION Pair complexSumOf(const Member& team, int count, const Value* aRe,
                                              const Value* aIm, const double* bRe, const double* bIm) {
  return {{sumOf(team, count, [&](int j) { return aRe[j] * bRe[j] - aIm[j] * bIm[j]; }),
           sumOf(team, count, [&](int j) { return aRe[j] * bIm[j] + aIm[j] * bRe[j]; })}};
}

KOKKOS_INLINE_FUNCTION Pair inverseRootOf(const Pair& z) {
  const double size = 1 / sqrt(hypot(z.lane[0], z.lane[1]));
  const double angle = -atan2(z.lane[1], z.lane[0]) / 2;
  return {{size * cos(angle), size * sin(angle)}};
}

/// The factor holds the matrix at first. A member is dropped if its pivot is at most `tolerance` times its
/// diagonal entry.
template <class Member>
KOKKOS_FORCEINLINE_FUNCTION PatchReport factorisePatch(const Member& team,
                                                       const ComplexPatchFactor<double>& factor, int size,
                                                       double tolerance) {
  const auto reduced = [&](const auto& members, int k, int i) {
    const int first = larger(factor.real.row(k).first, factor.real.row(i).first);
    return factor.at(k, i) - complexSumOf<std::decay_t<decltype(members)>, double>(
                                 members, i - first, &factor.real.row(k)[first],
                                 &factor.imaginary.row(k)[first], &factor.real.row(i)[first],
                                 &factor.imaginary.row(i)[first]);
  };
  PatchReport report;
  for (int i = 0; i < size; ++i) {
    const double scale = moduliOf<2>(factor.at(i, i)).lane[0];
    const Pair pivot = reduced(team, i, i);
    const double modulus = moduliOf<2>(pivot).lane[0];
    const bool isKept = modulus > tolerance * scale;
    const Pair inverse = isKept ? inverseRootOf(pivot) : Pair();
    if (isKept && !fitsSingles(modulus, scale, scale)) report.fitsSingles = false;
    if (!isKept && scale > 0) ++report.dropped;
    once(team, [&] { factor.set(i, i, inverse); });
    together(team, i + 1, size, [&](int k) {
      if (factor.real.row(k).first <= i) factor.set(k, i, productOf<2>(reduced(Solo(), k, i), inverse));
    });
  }
  return report;
}

/// Overwrites y with (L L^T)^-1 y. Its real parts come first, and then the imaginary ones.
template <class Member, class Value>
KOKKOS_FORCEINLINE_FUNCTION void solveOnPatch(const Member& team,
                                              const ComplexPatchFactor<const Value>& factor, int size,
                                              double* y) {
  double* const yIm = y + size;
  const auto finish = [&](int place, const Pair& known) {
    const Pair value = productOf<2>(Pair{{y[place], yIm[place]}} - known, factor.at(place, place));
    once(team, [&] {
      y[place] = value.lane[0];
      yIm[place] = value.lane[1];
    });
    return value;
  };
  for (int place = 0; place < size; ++place) {
    const auto row = factor.real.row(place);
    finish(place, complexSumOf(team, place - row.first, row.values, factor.imaginary.row(place).values,
                               y + row.first, yIm + row.first));
  }
  for (int place = size - 1; place >= 0; --place) {
    const auto re = factor.real.row(place);
    const auto im = factor.imaginary.row(place);
    const Pair value = finish(place, Pair());
    together(team, re.first, place, [&](int j) {
      const Pair change = productOf<2>(Pair{{re[j], im[j]}}, value);
      y[j] -= change.lane[0];
      yIm[j] -= change.lane[1];
    });
  }
}

}  // namespace KForm::Details::Kernels
