#include "input/KForm_Peculiarities.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_ProbeKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

template <class Measure>
double largestOf(const Matrix& A, const System& scales, const Measure& measure) {
  return maxOverRanks(A.comm(), measure(A.local, A.columns->extended(scales.diagonal(), 1)));
}

Message ofSkewPart(const Input& input) {
  if (!input.skew) return {};
  const Cochains& cochains = *input.cochains;
  const bool lacksGeometry = cochains.degree > 0 && !cochains.coordinates && !cochains.nullspace;
  return worded(std::setprecision(2), term("A"), " is not symmetric: its skew part reaches ",
                largestOf(*input.skew, *input.system, Kernels::largestCoupling), " times the diagonal. Give ",
                lacksGeometry ? worded(term("Coordinates"), ", or ") : "", "the matrix without that term ",
                remedy(Remedies::giveAsP, "as the preconditioner's matrix"), ".");
}

Message ofJumps(const Input& input) {
  const double jump = largestOf(input.lowest->matrix(), *input.lowest, Kernels::largestJump);
  if (jump * storedRounding < 1) return {};
  return worded(std::setprecision(2), term("A"), " is badly scaled: its diagonal jumps by a factor of ", jump,
                " between coupled unknowns, as very thin cells or a contrast of materials make it.");
}

/// Whether the imaginary part gives energy to a potential that K + B has switched off.
bool hasLostLosses(const Input& input, const Matrix& D, const System& potentials) {
  if (!input.realForm || input.highOrder) return false;
  const SystemPtr lossy = coarseSystem(System(lossesOf(input)), D);
  return totalOverRanks(D.comm(), Vectors::dot(Kernels::flagsOfValue(potentials.diagonal(), 0),
                                               Kernels::signs(lossy->diagonal()))) > 0;
}

Message ofPotentials(const Input& input) {
  const Cochains& cochains = *input.cochains;
  if (cochains.degree == 0) return {};
  const System& A = *input.lowest;
  const Matrix D = freePotentials(cochains.derivatives[cochains.degree - 1], A.constrained());
  const SystemPtr potentials = coarseSystem(A, D);
  const Energies& energies = potentials->energies();
  const Comm& comm = A.matrix().comm();
  if (sumOverRanks(comm, energies.hasNegatedRows ? 1 : 0) > 0)
    return worded(term("A"), " is indefinite: its mass term is negative, as that of a wave is.");
  if (hasLostLosses(input, D, *potentials))
    return worded(term("A"),
                  " is nearly singular: in places its mass is lost in the rounding of its stiffness. "
                  "Raise that mass, or keep the source free of divergence there.");
  const double share = maxOverRanks(comm, energies.findings.roundingShare);
  // Here the mass has about three digits left.
  if (share * share < storedRounding) return {};
  return worded(
      std::setprecision(2), term("A"), " is nearly singular: in places its mass is only ", 1 / share,
      " times the rounding of its stiffness. Raise that mass, or keep the source free of divergence there.");
}

Message ofLosses(const Input& input) {
  if (!input.realForm || !input.realForm->hasIndefiniteLosses || input.skew) return {};
  return worded("The imaginary part of ", term("A"), " is indefinite, as under an absorbing layer.");
}

Message ofPrecision(const Input& input) {
  if (!input.wasSingle) return {};
  return worded("The entries of ", term("A"),
                " were rounded to single precision. If it is singular, no tolerance below about 1e-06 can be "
                "met: assemble it in double precision for that.");
}

/// Whether A couples all the faces around most edges to each other, as C W C^T does. A grad-div system
/// couples only the faces of one cell, and so never all of four or more around an edge.
bool couplesFacesAroundEdges(const System& A, const Matrix& curl) {
  constexpr int mostInSharedCells = 3;
  const Matrix stars = patternOf(unconstrainedColumns(A, curl));
  const auto faces = transposeTimes(stars, filled("ones", stars.local.rows, 1.0));
  const auto isJudged = filled("flags", faces.size(), 0.0);
  Kernels::replaceWhereAbove(faces, mostInSharedCells, Kernels::signs(faces), isJudged);
  const auto uncoupled = Vectors::products(faces, faces);
  Vectors::update(-1, Kernels::diagonalOf(galerkinProduct(stars, patternOf(withoutZeros(A.matrix()))).local),
                  1, uncoupled);
  return 2 * totalOverRanks(curl.comm(), Vectors::dot(isJudged, Kernels::flagsOfValue(uncoupled, 0))) >
         totalOverRanks(curl.comm(), Vectors::dot(isJudged, isJudged));
}

}  // namespace

Message missingDivergence(const Input& input) {
  const Cochains& cochains = *input.cochains;
  if (cochains.degree != 2 || cochains.derivatives.size() != 2 || cochains.isReversed || input.highOrder ||
      cochains.interpolation || hasSoftPotentials(*input.system, cochains) ||
      !hasManySoftModes(*input.system) || !couplesFacesAroundEdges(*input.system, cochains.derivatives[1]))
    return {};
  return refusal({Code::Missing, "D2"}, term("A"),
                 " is nearly singular, but not on the curls, as a grad-div system would be. It looks like "
                 "C W C^T of the B formulation, whose faces are the edges of the dual grid. Give the "
                 "divergence, cells by faces, as ",
                 term("D2"), ".");
}

std::vector<Message> peculiaritiesOf(const Input& input) {
  std::vector<Message> found;
  for (const auto check : {ofSkewPart, ofPotentials, ofLosses, ofJumps, ofPrecision}) {
    if (Message message = check(input); !message.empty()) found.push_back(std::move(message));
  }
  return found;
}

}  // namespace KForm::Details
