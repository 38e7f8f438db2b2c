#include "preconditioners/KForm_ShiftedCycle.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_ComplexMatrix.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_RoundingKernels.hpp"
#include "smoothing/direct/KForm_SparseDirect.hpp"
#include "smoothing/patch/KForm_PatchSmoother.hpp"
#include "smoothing/patch/KForm_VertexPatches.hpp"

namespace KForm::Details {
namespace {

/// In a perfectly matched layer the coefficients' phases differ by up to 180 degrees between the axes, and
/// the full corrections of overlapping patches overshoot. From 0.55 to 0.85 the iterations hardly change.
constexpr double dampingInLayers = 0.7;

/// The sign of u^T B u for a field u without a derivative. B's trace would not do, since in a perfectly
/// matched layer the stiffness has an imaginary part of either sign.
double signOfLosses(const Matrix& B, const Input& input) {
  const auto& constrained = input.system->constrained();
  Array<double> u = Kernels::flagsOfValue(constrained, 0);
  if (const auto D = derivativeOnto(input))
    u = times(freePotentials(*D, constrained), randomValues(*D->columns->map()));
  const double onPotentials = totalOverRanks(B.comm(), Vectors::dot(u, times(B, u)));
  return onPotentials == 0 ? input.realForm->sign : std::copysign(1.0, onPotentials);
}

Array<double> negativePartOf(const Array<double>& values) {
  auto result = Vectors::magnitudes(values);
  Vectors::update(-0.5, values, 0.5, result);
  return result;
}

/// A diagonal matrix like W, for the real part K - W of a matrix of the lowest order. Each node shares the
/// energy of its gradient among its edges.
Matrix lumpedWaveMass(const Matrix& real, const System& H, const Cochains& cochains) {
  const auto isFree = Kernels::flagsOfValue(H.constrained(), 0);
  Array<double> masses;
  if (cochains.degree == 0) {
    masses = Vectors::products(negativePartOf(times(real, isFree)), isFree);
  } else {
    const Matrix G = freePotentials(cochains.derivatives.front(), H.constrained());
    const Matrix ends = G.with(Vectors::magnitudes(Kernels::signs(G.local)));
    const auto energies = negativePartOf(Kernels::diagonalOf(galerkinProduct(G, real).local));
    const auto shares = Vectors::products(energies, Kernels::reciprocals(weightedSquares(G, isFree, 1)));
    masses = Vectors::products(times(ends, shares), Kernels::reciprocals(Kernels::rowSums(ends.local)));
  }
  return labelMatrix(real.context(), real.rows, globalIndicesOf(*real.rows), masses);
}

Matrix shiftedFinest(const Wave& wave, std::complex<double> shift) {
  if (wave.P == nullptr) return wave.A.complex();
  return complexSum({{1.0 - shift / 2.0, wave.A.complex()}, {shift / 2.0, wave.P->complex()}});
}

/// Whether W_ii <= 0.15 (K + W)_ii in the vector lanes, as with at least six cells to the wavelength.
bool resolvesWave(const Wave& wave, const System& H, const System& Z, double sign) {
  constexpr double resolvedShare = 0.15;
  const auto excess = Vectors::magnitudes(H.diagonal());
  Vectors::update(-1, Kernels::partOf(Z.diagonal(), Z.lanes(), 0), 1, excess);
  Vectors::update(-sign, Kernels::partOf(Z.diagonal(), Z.lanes(), 1), 1, excess);
  const auto shares = Vectors::products(excess, Kernels::reciprocals(Vectors::magnitudes(H.diagonal())));
  double largest = 0;
  for (int lane = 0; lane < H.roles().vectors; ++lane)
    largest = std::max(largest, Kernels::largestMagnitude(Kernels::laneOf(shares, H.lanes(), lane)));
  // H - Re Z - s Im Z is (2 - shift) W where H has K + W, and -shift W where it has K - W.
  return maxOverRanks(H.matrix().comm(), largest) <=
         resolvedShare * (wave.P != nullptr ? 2 - wave.shift : wave.shift / (1 - 2 * resolvedShare));
}

bool isLowestOrder(const System& H, const Input& input) {
  return H.lanes() == 1 && globalSize(*H.matrix().rows) == globalSize(*input.lowest->matrix().rows);
}

/// The shifted matrices down to the level of the direct solve. Empty if all levels resolve the wave.
std::vector<SystemPtr> shiftedSystems(const Wave& wave, double sign, const Input& input,
                                      const std::vector<BareLevel>& levels) {
  const std::complex<double> shift(0, sign * wave.shift);
  const auto lowestRows = globalSize(*input.lowest->matrix().rows);
  std::vector<SystemPtr> systems;
  Matrix Z = decoupledAs(*input.system, shiftedFinest(wave, shift));
  for (std::size_t l = 0; l < levels.size(); ++l) {
    const System& H = *levels[l].A;
    if (l > 0) Z = complexGalerkinProduct(levels[l - 1].fromBelow->matrix(), Z);
    const auto rows = globalSize(*H.matrix().rows);
    if (wave.P == nullptr && isLowestOrder(H, input))
      Z = complexSum({{1, Z}, {shift, lumpedWaveMass(realPart(Z), H, *input.cochains)}});
    systems.push_back(l == 0 ? complexSystem(Z, wave.A.getRangeMap()) : switchedOffAs(H, Z));
    if (l == 0 || rows > lowestRows) continue;
    if (input.realForm->hasIndefiniteLosses || !resolvesWave(wave, H, *systems.back(), sign)) return systems;
  }
  return {};
}

CycleLevel shiftedLevel(const Wave& wave, double sign, const Input& input, const BareLevel& bare,
                        const SystemPtr& Z) {
  // Sweeps over the edges diverge in a perfectly matched layer and on too coarse a mesh, and are slow in thin
  // cells.
  const bool takesPatches = input.cochains->degree == 1 && isLowestOrder(*bare.A, input) &&
                            (input.realForm->hasIndefiniteLosses || !bare.complex.subdomains.empty() ||
                             !resolvesWave(wave, *bare.A, *Z, sign));
  const double damping = input.realForm->hasIndefiniteLosses ? dampingInLayers : 1;
  CycleLevel level =
      complexLevel(bare, takesPatches ? patchSmoother(Z, vertexPatches(*bare.A, *input.cochains), {}, damping)
                                      : bare.complex.make(Z, damping));
  const Transfer& P = *level.transfer;
  if (P.lanes() == P.fineLanes()) return level;
  const auto isPotential = filled("flags", localSize(*P.coarseUnknowns()), 1.0);
  Kernels::scaleFirstLanes(isPotential, P.lanes(), P.roles().vectors, 0);
  const Column potentials = columnOf(P.coarseUnknowns(), isPotential);
  level.turns = {potentials, columnOf(P.coarseUnknowns(), Kernels::flagsOfValue(isPotential, 0)), potentials};
  return level;
}

}  // namespace

ComplexCycle shiftedCycle(const Wave& wave, const Input& input, const std::vector<BareLevel>& levels,
                          CycleShape shape) {
  if (input.cochains->degree > 1 ||
      !haveComplexSmoothers(levels, std::min<std::size_t>(1, levels.size() - 1)))
    return {};
  const Timer timer(input.system->context(), "complex cycle set-up");
  const double sign = signOfLosses(wave.A.imaginary(), input);
  std::vector<SystemPtr> systems = shiftedSystems(wave, sign, input, levels);
  const std::size_t count = systems.size();
  if (count == 0 || !haveComplexSmoothers(levels, count - 1)) return {};
  SmootherPtr last = sparseDirectSolver(systems.back(), levels[count - 1].A->roles().used);
  if (!last)
    return {
        nullptr, false, 0,
        "This wave has no direct solver for its coarse level: KForm was built without MUMPS, or MUMPS has "
        "failed. With it, the iterations are typically halved, and a perfectly matched layer converges."};
  const SmootherPtr cycle = complexCycleOver(
      std::move(systems), last, shape,
      [&](std::size_t l, const SystemPtr& Z) { return shiftedLevel(wave, sign, input, levels[l], Z); });
  return {cycle, false, count,
          text("The cycle works on the shifted wave, and solves level ", count - 1, " directly."), true};
}

}  // namespace KForm::Details
