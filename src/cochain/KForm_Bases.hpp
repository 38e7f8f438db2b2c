#pragma once

// Discrete k-form bases (Bell's thesis, section 5.1): the integrals of the constant k-forms over the k-cells.
// In three dimensions those forms are 1; dx, dy, dz; dx^dy, dx^dz, dy^dz; and dx^dy^dz. Each basis follows
// from the one before by Stokes's theorem: see Kernels::nextBasis.

#include "cochain/KForm_Cochains.hpp"
#include "cochain/KForm_FormKernels.hpp"

namespace KForm::Details {

/// Whether the complex has coordinates with enough axes for forms of that degree.
bool hasFormBasis(const Cochains& cochains, int degree);

/// For each degree from 0 to `degree`, the integrals of the constant forms over the cells. The complex
/// must have coordinates. Each basis is scaled so that its largest entry is 1.
std::vector<Field> formBases(const Cochains& cochains, int degree);

/// The same without that scaling.
std::vector<Field> formIntegrals(const Cochains& cochains, int degree);

/// A copy, scaled so that its largest magnitude over all ranks is 1.
Field normalised(const Field& field, const Comm& comm);

/// Detects periodic axes. An axis is periodic if a few edges, those across the seam, span nearly the mesh's
/// whole extent, and all the others are short. The coordinates do not determine the period, but any value
/// serves that makes the seam's cells about as wide as the others: period = extent + the mean length of the
/// short edges along the axis.
Periods periodsOf(const Matrix& gradient, const Field& nodes);

/// A level's candidates (near-null-space vectors), and its unknowns' grouping into nodes. On a coarse level,
/// a node consists of the unknowns that come from one aggregate of the finer level.
struct Candidates {
  Field values;
  MapPtr nodes;
  Array<int> nodeOfUnknown;
};

}  // namespace KForm::Details
