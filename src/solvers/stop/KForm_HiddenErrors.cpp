#include "solvers/stop/KForm_HiddenErrors.hpp"

#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "cochain/holes/KForm_Contrast.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "solvers/stop/KForm_SoftestFields.hpp"

namespace KForm::Details {
namespace {

Matrix potentialsOf(const Input& input) {
  const Cochains& cochains = *input.cochains;
  return allPotentials(cochains.derivatives[cochains.degree - 1], input.lowest->constrained(),
                       cochains.degree);
}

/// The spread of A's diagonal for unknowns that are scaled so that the gradient's entries are 1 and -1.
double spreadOfCirculations(const System& A, const Sparse& gradient) {
  const auto sizes = Kernels::rowSums(Vectors::magnitudes(gradient));
  const auto diagonal = Vectors::products(A.diagonal(), Vectors::products(sizes, sizes));
  return diagonalSpread(System(A.matrix(), A.unknowns(), {}, {diagonal, diagonal}));
}

/// Whether harmonic fields are ruled out in the whole mesh. The search does not see beyond an edge that lacks
/// an end or has a hanging one, and a scaling of the unknowns can hide a soft region from it.
bool isKnownToBePlain(const Input& input, const Multigrid& cycle) {
  if (!cycle.hasPlainTopology() || input.cochains->degree != 1) return cycle.hasPlainTopology();
  const Sparse& gradient = input.cochains->derivatives.front().local;
  const auto everywhere = [&](bool holds) {
    return sumOverRanks(input.system->matrix().comm(), holds ? 0 : 1) == 0;
  };
  if (!everywhere(gradient.entries() == 2 * gradient.rows && Kernels::longestRow(gradient) <= 2))
    return false;
  return everywhere(Kernels::largestMagnitude(gradient.values) <= 1 &&
                    Vectors::dot(gradient.values, gradient.values) == gradient.entries()) ||
         softShare * spreadOfCirculations(*input.lowest, gradient) <= 1;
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

/// Empty if the mass acts everywhere or nowhere. D holds the potentials of the lowest order, and `masses` is
/// massOfRows for them.
std::optional<Column> fieldWeights(const Input& input, const Matrix& D, const System& energies,
                                   const Array<const double>& masses) {
  const Comm& comm = D.comm();
  if (sumOverRanks(comm, energies.energies().findings.dropped) == 0 ||
      maxOverRanks(comm, Kernels::largestMagnitude(masses)) == 0)
    return std::nullopt;
  const auto hasMass =
      input.highOrder ? Kernels::signs(massOfRows(*input.system, multiply(input.highOrder->embedding, D)))
                      : Kernels::signs(masses);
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

/// For auto on edges without harmonic fields. Its cycle holds all fields without curl if there is at most one
/// conductor. What it then misses is soft only through jumps in the stiffness and flat cells. An aggregate
/// may join two conductors, though, and the voltage between those is then lost.
Conditioning ofPlainEdges(const Input& input, const Hierarchy& hierarchy, double ofHierarchy) {
  const System& A = *input.lowest;
  // The hierarchy of a small system ends before the level with lanes.
  const auto conductors = hierarchy.potentialLanes > 0
                              ? hierarchy.conductors
                              : countConductors(A, *coarseSystem(A, potentialsOf(input)));
  if (!conductors || *conductors > 1) {
    const Matrix D = freePotentials(input.cochains->derivatives.front(), A.constrained());
    return {std::max(ofHierarchy, softestUnknown(A, D, massOfRows(A, D), ofHierarchy))};
  }
  return {ofHierarchy, {}, [&input, answer = std::make_shared<std::optional<double>>()] {
            if (!*answer) *answer = diagonalSpread(*input.lowest) * stretchOf(*input.cochains);
            return **answer;
          }};
}

}  // namespace

Conditioning conditioningOf(const Input& input, const Multigrid& cycle) {
  const System& A = *input.lowest;
  const Comm& comm = A.matrix().comm();
  const Cochains& cochains = *input.cochains;
  const double ofHierarchy = maxOverRanks(comm, cycle.findings().condition);
  const bool isPlain = isKnownToBePlain(input, cycle);
  if (cochains.degree == 0) {
    // A nodal cycle drops a constant long before rounding hides its mass.
    const double ofConstants = sumOverRanks(comm, cycle.findings().dropped) > 0 ? softestConstant(A) : 1;
    return {std::max({ofHierarchy, ofConstants, isPlain ? 1 : std::max(softestPart(A), diagonalSpread(A))})};
  }
  if (isPlain)
    return cochains.degree == 1 ? ofPlainEdges(input, cycle.hierarchy(), ofHierarchy)
                                : Conditioning{ofHierarchy * stretchOf(cochains)};
  return conditioningWithoutCycle(input);
}

Conditioning conditioningOfWave(const Multigrid& cycle, const Comm& comm) {
  return {maxOverRanks(comm, cycle.findings().condition)};
}

Conditioning conditioningWithoutCycle(const Input& input) {
  const System& A = *input.lowest;
  const Comm& comm = A.matrix().comm();
  const Cochains& cochains = *input.cochains;
  const Matrix D = potentialsOf(input);
  const SystemPtr energies = coarseSystem(A, D);
  const auto masses = massOfRows(A, D);
  const double ofOne = std::max(1.0, maxOverRanks(comm, energies->energies().findings.condition));
  // Where a potential is switched off, what looks like a mass is the rounding of A.
  const auto isMassless = times(absolute(D), Kernels::flagsOfValue(energies->diagonal(), 0));
  const double ofGap =
      softestUnknown(A, D, Vectors::products(masses, Kernels::flagsOfValue(isMassless, 0)), ofOne);
  const double ofMany =
      showsStretch(cochains) ? ofOne * stretchOf(cochains) : softestDerivative(A, D, *energies, masses);
  // A field that the cycle has not looked for may also have only the energy of a soft region.
  return {std::max({ofOne, ofMany, ofGap, diagonalSpread(A)}), fieldWeights(input, D, *energies, masses)};
}

}  // namespace KForm::Details
