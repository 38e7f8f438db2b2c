#include "solvers/stop/KForm_HiddenErrors.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "solvers/stop/KForm_ResidualKernels.hpp"

namespace KForm::Details {
namespace {

SystemPtr energiesOfPotentials(const Input& input) {
  const System& A = *input.lowest;
  const Cochains& cochains = *input.cochains;
  return coarseSystem(
      A, allPotentials(cochains.derivatives[cochains.degree - 1], A.constrained(), cochains.degree));
}

/// Whether harmonic fields are ruled out in the whole mesh. The search does not see beyond an edge that lacks
/// an end or has a hanging one, and a scaling of the unknowns can hide a soft region from it.
bool isKnownToBePlain(const Input& input, const Multigrid& cycle) {
  if (!cycle.hasPlainTopology() || input.cochains->degree != 1) return cycle.hasPlainTopology();
  const Sparse& gradient = input.cochains->derivatives.front().local;
  const bool isIncidence = gradient.entries() == 2 * gradient.rows && Kernels::longestRow(gradient) <= 2 &&
                           Kernels::largestMagnitude(gradient.values) <= 1 &&
                           Vectors::dot(gradient.values, gradient.values) == gradient.entries();
  return sumOverRanks(input.system->matrix().comm(), isIncidence ? 0 : 1) == 0;
}

/// The largest ratio of the longest edge at a node to the shortest, squared.
double squaredStretch(const Cochains& cochains) {
  if (cochains.degree == 0 || !cochains.coordinates || cochains.isReversed) return 1;
  Cochains unscaled = cochains;
  const Matrix& gradient = unscaled.derivatives.front() =
      cochains.derivatives.front().with(Kernels::signs(cochains.derivatives.front().local));
  const Field vectors = formBases(unscaled, 1).back();
  const auto squares = filled("squared lengths", gradient.local.rows, 0.0);
  for (int axis = 0; axis < vectors.width; ++axis) {
    const auto along = Kernels::laneOf(vectors.values, vectors.width, axis);
    Vectors::update(1, Vectors::products(along, along), 1, squares);
  }
  const auto ratios = Vectors::products(largestInColumns(gradient, squares),
                                        largestInColumns(gradient, Kernels::reciprocals(squares)));
  return maxOverRanks(gradient.comm(), Kernels::largestMagnitude(ratios));
}

}  // namespace

double conditionOf(const Input& input, const Multigrid& cycle) {
  const Comm& comm = input.system->matrix().comm();
  const Cochains& cochains = *input.cochains;
  const double ofHierarchy = maxOverRanks(comm, cycle.findings().condition);
  const bool isPlain = isKnownToBePlain(input, cycle);
  if (isPlain && cochains.degree < 2) return ofHierarchy;
  // In a flat cell, the short edges' mass makes up the potentials' energy. A field may use only the long
  // ones.
  constexpr int ordinaryStretch = 4;  // Well-shaped cells stay below it.
  const double stretch = std::max(1.0, squaredStretch(cochains) / (ordinaryStretch * ordinaryStretch));
  if (isPlain) return ofHierarchy * stretch;
  // A field that the cycle has not looked for may also have only the energy of a soft region.
  const double ofPotentials =
      cochains.degree == 0 ? ofHierarchy
                           : maxOverRanks(comm, energiesOfPotentials(input)->energies().findings.condition);
  return std::max(ofPotentials * stretch, diagonalSpread(*input.lowest));
}

bool holdsAllSoftFields(const Input& input, const Multigrid& cycle) {
  if (input.cochains->degree != 1 || !isKnownToBePlain(input, cycle)) return false;
  const SystemPtr energies = energiesOfPotentials(input);
  const Matrix& L = energies->matrix();
  const auto labels =
      componentLabels(L.with(Kernels::linksOfAlike(L.local, L.columns->extended(energies->diagonal(), 1))));
  return totalOverRanks(L.comm(), Vectors::dot(labelBearers(labels, *L.rows),
                                               Kernels::signs(energies->diagonal()))) <= 2;
}

}  // namespace KForm::Details
