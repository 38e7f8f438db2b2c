#include "transfer/KForm_Determinants.hpp"

#include "aggregation/KForm_InducedAggregates.hpp"
#include "base/KForm_Text.hpp"
#include "complex/KForm_Structure.hpp"
#include "kernels/KForm_Minors.hpp"
#include "kernels/KForm_Stars.hpp"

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
      fail("Some ", k, "-cells have more than ", k + 1,
           " nodes, and the method determinant holds on simplices alone. Choose auto or csa.");
    }
    orientations = Kernels::orientations(derivative.local, derivative.columns->extended(orientations, 2),
                                         nodes.local, k);
    minors[k] = Kernels::minors(nodes.local, nodes.columns->numbering(), orientations,
                                globalRows(withGhostRows(nodal, *nodes.columns)), k);
  }
  return minors;
}

Matrix simplicesOn(const MapPtr& nodes, const GlobalRows& simplices) {
  return withoutZeros(localised(contiguousMap(simplices.rows, nodes->getComm()), nodes, simplices));
}

/// Without D1, the edges must show the triangles. A few may lack one where a boundary has been eliminated.
bool hasTriangles(const Matrix& gradient) {
  const Matrix stars = withGhostRows(gram(absolute(gradient)), *gradient.columns);
  return 8 * sumOverRanks(gradient.comm(), Kernels::edgesInNoTriangle(gradient.local, globalRows(stars))) <=
         globalSize(*gradient.rows);
}

}  // namespace

void checkSimplicial(const Complex& complex) {
  if (complex.degree == 0) return;
  const auto& D = complex.derivatives;
  if (complex.degree + (complex.masses.empty() ? 0 : 1) > maxSimplexDegree)
    fail("The method determinant goes up to ", maxSimplexDegree, "-forms. Choose csa.");
  bool isSimplicial = D.size() > 1 || hasTriangles(D.front());
  for (std::size_t k = 0; k < D.size(); ++k)
    isSimplicial = isSimplicial &&
                   maxOverRanks(D[k].comm(), Kernels::longestRow(D[k].local)) <= static_cast<double>(k + 2);
  if (isSimplicial) return;
  fail("The cells of the ", complex.isReversed ? "dual " : "",
       "mesh are not all triangles or tetrahedra, and the formulas of the method determinant hold on those "
       "alone. Choose auto or csa",
       complex.degree == 1 ? ", or flow." : ".");
}

CoarseComplex determinantProlongators(const std::vector<Matrix>& D, const Matrix& nodal) {
  const int top = static_cast<int>(D.size());
  CoarseComplex coarse{std::vector<Matrix>(top + 1, nodal), std::vector<Matrix>(top)};
  if (top == 0) return coarse;
  const MapPtr& nodes = nodal.columns->map();
  const auto minors = minorsOfAllDegrees(D, nodal);
  // From the top down, so that the facets of each degree's simplices are numbered with the degree below.
  Matrix above;
  for (int k = top; k >= 1; --k) {
    const GlobalRows& used = minors[k].simplices;
    const Combinations facets =
        k < top ? Kernels::boundaries(globalRows(above), k + 1, used.rows) : Combinations();
    const Matrix all = simplicesOn(nodes, k < top ? Kernels::stack(used, facets.simplices) : used);
    const InducedAggregates distinct = inducedAggregates(all, nullptr);
    coarse.prolongators[k] = multiply(blockDiagonal(D[k - 1].rows, all.rows, minors[k].weights), distinct.P);
    if (k < top)
      coarse.derivatives[k] = multiply(blockDiagonal(above.rows, all.rows, facets.weights), distinct.P);
    above = distinct.coarseDerivative;
  }
  const Combinations ends = Kernels::boundaries(globalRows(above), 1, 0);
  const Matrix all = simplicesOn(nodes, ends.simplices);
  coarse.derivatives[0] = multiply(blockDiagonal(above.rows, all.rows, ends.weights), all);
  return coarse;
}

CoarseLevel determinantLevel(const System& A, const Complex& complex, const Matrix& nodal) {
  auto D = complex.derivatives;
  D.resize(complex.degree + (complex.masses.empty() ? 0 : 1));
  const CoarseComplex coarse = determinantProlongators(D, nodal);
  CoarseLevel level{std::make_shared<Transfer>(A, coarse.prolongators[complex.degree], LaneRoles{}),
                    {complex.degree, coarse.derivatives, {}, {}, complex.isReversed}};
  for (const auto& [degree, M] : complex.masses)
    level.coarse.masses[degree] = galerkinProduct(coarse.prolongators[degree], M);
  return level;
}

SystemPtr factorisedSystem(const System& fine, const Transfer& transfer, const Complex& coarse,
                           KernelTolerance kernelTolerance) {
  const int k = coarse.degree;
  if (coarse.masses.empty())
    fail("\"rap: factorised\" needs the mass matrices. Give the method determinant D", k, " and M", k + 1,
         ", and M", k, " if A has a mass term.");
  Matrix product = galerkinProduct(coarse.derivatives[k], coarse.masses.at(k + 1));
  if (coarse.masses.count(k) > 0) product = add(product, coarse.masses.at(k));
  return std::make_shared<System>(product, fine, transfer.matrix(), transfer.roles(),
                                  transfer.coarseUnknowns(), kernelTolerance);
}

}  // namespace KForm::Details
