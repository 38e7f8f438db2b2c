#include "smoothing/KForm_ThinCellChoice.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "cochain/KForm_ThinCells.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "smoothing/patch/KForm_Subdomains.hpp"
#include "smoothing/patch/KForm_VertexPatches.hpp"

namespace KForm::Details {

namespace {

/// The multiplications that the factorisations may take for each of A's entries. That is about the time of a
/// hundred iterations, and thin cells without exact solves easily add that many.
constexpr double factorisationBudget = 1000;
/// Exact solves around this share of the nodes add about a tenth to a cycle.
constexpr double cheapShare = 0.05;

}  // namespace

void declareThinCells(Teuchos::ParameterList& valid) {
  declareChoice(valid, "smoother: thin cells", {"off", "auto", "on"},
                "Whether the unknowns around thin cells are solved for exactly. \"auto\", which the method "
                "auto takes, cuts those blocks until they are cheap, and \"on\" does not. \"on\" also takes "
                "flat boxes and prisms at the lowest order.");
  declareNumber(valid, "smoother: thin cell aspect", 15.0, 1.0, 1e300,
                "A tetrahedron or triangle is thin if its longest edge is over so many times its least "
                "height. Where there are few, those of half the aspect join them.");
}

bool solvesThinCells(const Teuchos::ParameterList& parameters) {
  return parameters.get<std::string>("smoother: thin cells") != "off";
}

std::vector<Matrix> subdomainsOfThinCells(const System& A, const Cochains& cochains,
                                          const HighOrder* highOrder,
                                          const Teuchos::ParameterList& parameters) {
  const Timer timer(A.context(), "thin cells");
  auto isThin = nodesOfThinCells(cochains, parameters.get<double>("smoother: thin cell aspect"), cheapShare);
  // At the lowest order, exact solves around flat boxes save iterations, but seldom time.
  const bool isForced = parameters.get<std::string>("smoother: thin cells") == "on";
  if (highOrder != nullptr || isForced) isThin = withNodesOfShortEdges(cochains, isThin);
  if (!isThin) return {};
  const Matrix all =
      highOrder == nullptr ? nodesOfCells(cochains, cochains.degree) : vertexPatches(A, *highOrder);
  const Matrix patches = withoutZeros(all.with(Kernels::masked(
      all.local, A.constrained(), all.columns->extended(Kernels::flagsOfValue(*isThin, 0), 1))));
  const double budget = isForced ? INFINITY : factorisationBudget;
  return subdomainsByColour(A, patches, cochains.coordinates.value(), budget);
}

}  // namespace KForm::Details
