#pragma once

#include "topology/KForm_FormSolvers.hpp"

namespace KForm::Details {

/// Makes random forms closed and takes their exact part away (the thesis's section 7.4), until what is left
/// depends on the forms found before.
HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most);

}  // namespace KForm::Details
