#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// A forward and a backward sweep of Gauss-Seidel on an unsymmetric A, whose skew part is `skew`. The
/// diagonal is raised where that part outweighs it, as upwinding does.
SmootherPtr skewSweeps(SystemPtr A, const Matrix& skew);

}  // namespace KForm::Details
