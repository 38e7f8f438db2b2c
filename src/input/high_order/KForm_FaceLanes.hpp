#pragma once

// The six lanes of a system on faces, where no coordinates give them: the interpolation of nodal vectors onto
// the faces, and the curl of their interpolation onto the edges. See Cochains::interpolation.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// From ADS's own inputs. The two interpolations have three columns for each node, as for NodalMaps. They
/// share their nodes if they have equally many.
Matrix lanesOfInterpolations(const System& A, const Matrix& curl, const Matrix& ontoEdges,
                             const Matrix& ontoFaces);

/// For the lowest order on a periodic mesh. The derivatives hold 1 and -1.
Matrix lanesOfEdgeVectors(const System& A, const Matrix& gradient, const Matrix& curl,
                          const Field& edgeVectors);

}  // namespace KForm::Details
