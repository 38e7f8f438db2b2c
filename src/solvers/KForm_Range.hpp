#pragma once

// The part of a right side that lies in the kernel of a singular matrix, and so outside its range. Sizes are
// relative to the right side of the free rows, and of several right sides the largest counts.

#include <Teuchos_ParameterList.hpp>

#include "complex/KForm_Input.hpp"

namespace KForm::Details {

/// A lower bound from the empty rows and the massless potentials, which takes no solve.
double provenKernelShare(const CrsMatrix& A, const Input& input, const MultiVector& B);

/// Takes that part away, as far as it may exceed the tolerance, and returns its size. Beyond the massless
/// potentials, each kernel vector costs two solves, and more than a hundred are an error. The search ends
/// once it has found `enough`.
double removeKernelPart(const CrsMatrix& A, const Input& input, const Teuchos::ParameterList& settings,
                        MultiVector& B, double tolerance, double enough = 2);

/// The message for a right side of which more than the tolerance lies in the kernel.
std::string outsideRangeMessage(double share);

}  // namespace KForm::Details
