#pragma once

// Discrete k-form bases (Bell's thesis, section 5.1).

#include "cochain/KForm_Cochains.hpp"
#include "cochain/KForm_FormKernels.hpp"

namespace KForm::Details {

/// Whether the complex has coordinates with enough axes for forms of that degree.
bool hasFormBasis(const Cochains& cochains, int degree);

/// For each degree from 0 to `degree`, the integrals of the constant forms over the cells. The complex
/// must have coordinates. Each basis is scaled so that its largest entry is 1.
std::vector<Field> formBases(const Cochains& cochains, int degree);

/// A copy whose largest entry on any rank is 1.
Field normalised(const Field& field, const Comm& comm);

/// An axis is periodic if a few edges span nearly the whole mesh, and all the others are short. The
/// coordinates do not tell the period, but any that leaves the seam as wide as other cells serves.
Periods periodsOf(const Matrix& gradient, const Field& nodes);

/// A level's candidates. Below the finest level, the unknowns of one aggregate above form a node.
struct Candidates {
  Field values;
  MapPtr nodes;
  Array<int> nodeOfUnknown;
};

}  // namespace KForm::Details
