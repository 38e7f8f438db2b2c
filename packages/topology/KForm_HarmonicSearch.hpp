#pragma once

#include "topology/KForm_FormSolvers.hpp"

namespace KForm::Details {

/// How random forms are made harmonic.
enum class Probing {
  Decomposition,  ///< They are closed, and lose their exact part (the thesis's section 7.4).
  Laplacian  ///< They start a solve with the Hodge Laplacian (section 8.4). Not for the lowest and highest
             ///< degree.
};

/// Makes random forms harmonic, block by block, until what is left depends on the forms found before. The
/// solvers must be those of the combinatorial inner product, so that the count depends on no metric.
HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most, Probing probing);

/// That search by decomposition, and then the forms for the solvers' own inner product.
HarmonicBasis searchHarmonics(FormSolvers& solvers, int k, int most);

}  // namespace KForm::Details
