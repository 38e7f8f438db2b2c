#pragma once

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The diagonal matrix of signs that turns the top cells so that each pair of neighbours gives its facet
/// opposite signs. D is the last derivative. Where the complex is no manifold or not orientable, some pairs
/// are left as they fall.
Matrix coherentOrientation(const Matrix& D);

}  // namespace KForm::Details
