#include "solvers/stop/KForm_HiddenErrors.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "solvers/stop/KForm_ResidualKernels.hpp"
#include "solvers/stop/KForm_SoftestFields.hpp"

namespace KForm::Details {
namespace {

Matrix potentialsOf(const Input& input) {
  const Cochains& cochains = *input.cochains;
  return allPotentials(cochains.derivatives[cochains.degree - 1], input.lowest->constrained(),
                       cochains.degree);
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

bool showsStretch(const Cochains& cochains) { return cochains.coordinates && !cochains.isReversed; }

/// By how much flat cells raise the condition. Their short edges' mass makes up the potentials' energy, but a
/// field may use only the long ones. This is the square of the largest ratio of two edges at a node.
double stretchOf(const Cochains& cochains) {
  constexpr int ordinaryRatio = 4;  // Well-shaped cells stay below it.
  if (!showsStretch(cochains)) return 1;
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
  return std::max(1.0, maxOverRanks(gradient.comm(), Kernels::largestMagnitude(ratios)) /
                           (ordinaryRatio * ordinaryRatio));
}

/// Whether the mass has at most two regions, such as one conductor in air.
bool hasOneConductorAtMost(const Input& input) {
  const SystemPtr energies = coarseSystem(*input.lowest, potentialsOf(input));
  const Matrix& L = energies->matrix();
  const auto labels =
      componentLabels(L.with(Kernels::linksOfAlike(L.local, L.columns->extended(energies->diagonal(), 1))));
  return totalOverRanks(L.comm(), Vectors::dot(labelBearers(labels, *L.rows),
                                               Kernels::signs(energies->diagonal()))) <= 2;
}

/// Empty if the mass acts everywhere or nowhere. D holds the potentials of the lowest order.
std::optional<Column> fieldWeights(const Input& input, const Matrix& D, const System& energies) {
  const Comm& comm = D.comm();
  if (sumOverRanks(comm, energies.energies().findings.dropped) == 0 ||
      maxOverRanks(comm, Kernels::largestMagnitude(energies.diagonal())) == 0)
    return std::nullopt;
  const auto hasMass =
      unknownsWithMass(*input.system, input.highOrder ? multiply(input.highOrder->embedding, D) : D);
  // Conductors may screen their field off. Its size is then taken as a hundredth of the whole.
  const auto weights = filled("weights", hasMass.size(), 0.01);
  Kernels::replaceWhereAbove(hasMass, 0, hasMass, weights);
  if (!input.realForm) return columnOf(input.given->unknowns(), weights);
  MultiVector parts(input.system->unknowns(), 2);
  for (const std::size_t part : {0, 1}) Kernels::copy(weights, writeColumn(parts, part));
  Column joined(input.given->unknowns());
  input.realForm->join(parts, writeColumn(joined, 0));
  return joined;
}

}  // namespace

Conditioning conditioningOf(const Input& input, const Multigrid& cycle) {
  const System& A = *input.lowest;
  const Comm& comm = A.matrix().comm();
  const Cochains& cochains = *input.cochains;
  const double ofHierarchy = maxOverRanks(comm, cycle.findings().condition);
  if (isKnownToBePlain(input, cycle)) return {ofHierarchy * (cochains.degree < 2 ? 1 : stretchOf(cochains))};
  // A field that the cycle has not looked for may also have only the energy of a soft region.
  if (cochains.degree == 0) return {std::max({ofHierarchy, softestPart(A), diagonalSpread(A)})};
  const Matrix D = potentialsOf(input);
  const SystemPtr energies = coarseSystem(A, D);
  const double ofOne = maxOverRanks(comm, energies->energies().findings.condition);
  const double ofAll = showsStretch(cochains) ? ofOne * stretchOf(cochains)
                                              : std::max(ofOne, softestDerivative(A, D, *energies));
  return {std::max(ofAll, diagonalSpread(A)), fieldWeights(input, D, *energies)};
}

double conditionOfMissedFields(const Input& input, const Multigrid& cycle) {
  if (input.cochains->degree != 1 || !isKnownToBePlain(input, cycle) || !hasOneConductorAtMost(input))
    return INFINITY;
  return diagonalSpread(*input.lowest) * stretchOf(*input.cochains);
}

}  // namespace KForm::Details
