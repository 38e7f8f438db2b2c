#include "smoothing/patch/KForm_VertexPatches.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_StarKernels.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Graphs.hpp"

namespace KForm::Details {
namespace {

Matrix freeMembers(const System& A, const Matrix& members) {
  return withoutZeros(members.with(Kernels::masked(members.local, A.constrained(), {})));
}

}  // namespace

Matrix vertexPatches(const System& A, const HighOrder& space) {
  if (space.vertices) return freeMembers(A, withoutDenseColumns(*space.vertices));
  const Cochains& cochains = *space.cochains;
  const Matrix nodes = withoutDenseColumns(
      cochains.degree == 0 ? space.embedding
                           : multiply(space.embedding, nodesOfCells(cochains, cochains.degree)));
  const Matrix reach = withoutDenseColumns(multiply(withoutDenseRows(A.matrix()), nodes));
  const Matrix stars = withGhostRows(multiply(transpose(nodes), reach), *reach.columns);
  const Sparse members = Kernels::withinStars(reach.local, reach.columns->numbering(), globalRows(stars));
  return freeMembers(A, reach.with(members));
}

Matrix vertexPatches(const System& A, const Cochains& cochains) {
  if (cochains.degree == 0)
    fail({Code::Parameter}, "A vertex patch of a nodal system is a single unknown. Use KFormSmoother.");
  return freeMembers(A, withoutDenseColumns(nodesOfCells(cochains, cochains.degree)));
}

}  // namespace KForm::Details
