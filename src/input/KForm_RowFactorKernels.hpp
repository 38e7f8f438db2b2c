#pragma once

// Finding and applying the factors by which a code has multiplied its equations.

#include <complex>

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// Sums over the free rows of K + iB that show its phase. Let z be a row's diagonal entry, and y a random
/// real combination of its other entries in free columns, divided by |z|.
struct PhaseSums {
  std::complex<double> squares;    ///< Of y^2 / (1 + |y|^2). Squaring makes the entries' signs irrelevant.
  double weight = 0;               ///< Of |y|^2 / (1 + |y|^2).
  std::complex<double> diagonals;  ///< Of z / |z|.
  double rows = 0;
  double slantedCouplings = 0;  ///< Entries in the column of a fixed row whose diagonal is not real.
};

/// Each row's strongest link to another group of rows.
struct StrongestLinks {
  Array<double> weakness;  ///< Minus the link's strength, or zero without a link.
  Array<double> target;    ///< The label of the other group.
  Array<double> factor;    ///< Scaling the row's group by this makes the link symmetric.
};

namespace Kernels {

/// The diagonal matrix of the numbers real + i imaginary: in the real form, or plain for a width of 1.
Sparse diagonalFactors(const Array<const double>& real, const Array<const double>& imaginary, int width);

/// A is complex, and `real` and `imaginary` are its diagonal. They and `isFixed` cover the ghosts.
PhaseSums phaseSums(const Context& context, const Sparse& A, const Numbering& columns,
                    const Array<const double>& real, const Array<const double>& imaginary,
                    const Array<const double>& isFixed);

/// Replaces each number z = real + i imaginary by conj(z) / |z| in a fixed row, and by `turn` in the others.
void turnsOfRows(const Array<const double>& isFixed, std::complex<double> turn, const Array<double>& real,
                 const Array<double>& imaginary);

/// For each entry a_ij, the entry in the same place of `transposed`, or zero. The two may have other ghosts.
Array<double> mirroredEntries(const Sparse& A, const Numbering& columns, const Sparse& transposed,
                              const Numbering& transposedColumns);

/// The strength of a link is a_ij a_ji / |a_ii a_jj|, which no scaling of the rows changes. Of two equally
/// strong links, that to the lower label wins. The rows are scaled by `scales` so far. `diagonal`, `labels`
/// and `scales` cover the ghosts.
StrongestLinks strongestLinks(const Sparse& A, const Array<const double>& mirrored,
                              const Array<const double>& diagonal, const Array<const double>& labels,
                              const Array<const double>& scales);

/// Makes `values` infinite wherever `keys` differs from `winners`.
void withdrawLosers(const Array<const double>& keys, const Array<const double>& winners,
                    const Array<double>& values);

/// Hangs each group's root below the target of its link, unless it has none, or the target's link leads back
/// and the root has the lower label. `returns` is the target's own target. Returns how many roots have moved.
int hangRoots(GlobalIndex first, const StrongestLinks& links, const Array<const double>& returns,
              const Array<double>& labels, const Array<double>& scales);

}  // namespace Kernels
}  // namespace KForm::Details
