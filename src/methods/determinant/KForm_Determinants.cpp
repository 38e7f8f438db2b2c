#include "methods/determinant/KForm_Determinants.hpp"

#include "aggregation/KForm_InducedAggregates.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_StarKernels.hpp"
#include "methods/determinant/KForm_MinorKernels.hpp"

namespace KForm::Details {
namespace {

/// For each degree from 1, the fine cells' weights on the coarse simplices.
std::vector<Combinations> minorsOfAllDegrees(const std::vector<Matrix>& D, const Matrix& nodal) {
  std::vector<Combinations> minors(D.size() + 1);
  auto orientations = Kernels::orientationsOfNodes(D.front().columns->numbering().first, nodal.local.rows);
  Matrix nodes = absolute(D.front());
  for (int k = 1; k <= static_cast<int>(D.size()); ++k) {
    const Matrix& derivative = D[k - 1];
    if (k > 1) nodes = multiply(absolute(derivative), nodes);
    if (maxOverRanks(nodes.comm(), Kernels::longestRow(nodes.local)) > k + 1) {
      fail({Code::Parameter, "method"}, "Some ", k, "-cells have more than ", k + 1,
           " nodes, and the method determinant holds on simplices alone. Choose auto or csa.");
    }
    orientations = Kernels::orientations(derivative.local, derivative.columns->extended(orientations, 2),
                                         nodes.local, k);
    minors[k] = Kernels::minors(nodes.local, nodes.columns->numbering(), orientations,
                                globalRows(withGhostRows(nodal, *nodes.columns)), k);
  }
  return minors;
}

/// The simplices as a matrix of simplices by nodes, without the ground's entries.
Matrix simplicesOn(const Context& context, const MapPtr& nodes, const GlobalRows& simplices) {
  return withoutZeros(localised(context, contiguousMap(simplices.rows, nodes->getComm()), nodes, simplices));
}

/// Whether the mesh looks simplicial from D0 alone: at most one edge in edgesPerLoneEdge lies in no triangle
/// of the graph. A few such edges occur where boundary nodes have been eliminated.
bool hasTriangles(const Matrix& gradient) {
  constexpr int edgesPerLoneEdge = 8;
  const Matrix stars = withGhostRows(gram(absolute(gradient)), *gradient.columns);
  return edgesPerLoneEdge *
             sumOverRanks(gradient.comm(), Kernels::edgesInNoTriangle(gradient.local, globalRows(stars))) <=
         globalSize(*gradient.rows);
}

}  // namespace

void checkSimplicial(const Cochains& cochains) {
  if (cochains.degree == 0) return;
  const auto& D = cochains.derivatives;
  if (cochains.degree + (cochains.masses.empty() ? 0 : 1) > maxSimplexDegree)
    fail({Code::Parameter, "method"}, "The method determinant goes up to ", maxSimplexDegree,
         "-forms. Choose csa.");
  bool isSimplicial = D.size() > 1 || hasTriangles(D.front());
  for (std::size_t k = 0; k < D.size(); ++k)
    isSimplicial = isSimplicial &&
                   maxOverRanks(D[k].comm(), Kernels::longestRow(D[k].local)) <= static_cast<double>(k + 2);
  if (isSimplicial) return;
  fail({Code::Parameter, "method"}, "The cells of the ", cochains.isReversed ? "dual " : "",
       "mesh are not all triangles or tetrahedra, and the formulas of the method determinant hold on those "
       "alone. Choose auto or csa",
       cochains.degree == 1 ? ", or flow." : ".");
}

CoarseCochains determinantProlongators(const std::vector<Matrix>& D, const Matrix& nodal) {
  const int top = static_cast<int>(D.size());
  CoarseCochains coarse{std::vector<Matrix>(top + 1, nodal), std::vector<Matrix>(top)};
  if (top == 0) return coarse;
  const MapPtr& nodes = nodal.columns->map();
  const auto minors = minorsOfAllDegrees(D, nodal);
  // Go from the highest degree down, because the coarse k-simplices include the facets of the coarse
  // (k+1)-simplices. Equal simplices are equal rows of `all`, so inducedAggregates merges and numbers them.
  Matrix above;
  for (int k = top; k >= 1; --k) {
    const GlobalRows& used = minors[k].simplices;
    const Combinations facets =
        k < top ? Kernels::boundaries(globalRows(above), k + 1, used.rows) : Combinations();
    const Matrix all =
        simplicesOn(nodal.context(), nodes, k < top ? Kernels::stack(used, facets.simplices) : used);
    const InducedAggregates distinct = inducedAggregates(all, nullptr);
    coarse.prolongators[k] =
        multiply(blockDiagonal(nodal.context(), D[k - 1].rows, all.rows, minors[k].weights), distinct.P);
    if (k < top)
      coarse.derivatives[k] =
          multiply(blockDiagonal(nodal.context(), above.rows, all.rows, facets.weights), distinct.P);
    above = distinct.coarseDerivative;
  }
  const Combinations ends = Kernels::boundaries(globalRows(above), 1, 0);
  const Matrix all = simplicesOn(nodal.context(), nodes, ends.simplices);
  coarse.derivatives[0] = multiply(blockDiagonal(nodal.context(), above.rows, all.rows, ends.weights), all);
  return coarse;
}

CoarseLevel determinantLevel(const System& A, const Cochains& cochains, const Matrix& nodal) {
  auto D = cochains.derivatives;
  D.resize(cochains.degree + (cochains.masses.empty() ? 0 : 1));
  const CoarseCochains coarse = determinantProlongators(D, nodal);
  CoarseLevel level{std::make_shared<Transfer>(A, coarse.prolongators[cochains.degree], LaneRoles{}),
                    {cochains.degree, coarse.derivatives, {}, {}, cochains.isReversed}};
  for (const auto& [degree, M] : cochains.masses)
    level.coarse.masses[degree] = galerkinProduct(coarse.prolongators[degree], M);
  return level;
}

}  // namespace KForm::Details
