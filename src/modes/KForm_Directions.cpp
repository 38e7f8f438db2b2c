#include "modes/KForm_Directions.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {

void Directions::precondition(const VectorBlock& R, double value, const VectorBlock& H) const {
  const VectorBlock residuals = locked_.deflatedResiduals(R);
  inverse_.apply(residuals, H);
  const SmallMatrix gram = innerProducts(residuals, H);
  // Where directions nearly cancel, as near a cluster, their gradients do not.
  constexpr double ordinaryIndependence = 0.2;
  const double share = share_ * std::min(1.0, independenceOf(gram) / ordinaryIndependence);
  // r^T h is about the energy of h. A gradient g in h weighs as much as value * g^T M g.
  std::vector<double> energies(H.count());
  for (int j = 0; j < H.count(); ++j)
    energies[j] = share * share * std::abs(gram(j, j)) / std::max(value, inverse_.shift());
  inverse_.filter().apply(H, energies);
  locked_.deflate(H);
}

void Directions::randomise(const VectorBlock& H) {
  const VectorBlock loads = H.another(H.count());
  const auto scales = allocate<double>("scales", pencil_.masses.size());
  Kernels::inverseRoots(Kernels::reciprocals(pencil_.masses), scales);
  for (int j = 0; j < H.count(); ++j) {
    Kernels::fillRandom(++randomVectors_ * globalSize(H.map()) + pencil_.K.columns->numbering().first, H[j]);
    Kernels::copy(Vectors::products(scales, H[j]), loads[j]);
  }
  inverse_.apply(locked_.deflatedResiduals(loads), H);
  // The cycle amplifies the gradients and the locked vectors, so a pass may leave little else than its error.
  constexpr int mostPasses = 5;
  constexpr double errorOfPass = 1e-5;
  normalise(H);
  for (int pass = 0; pass < mostPasses; ++pass) {
    filter(H, errorOfPass);
    locked_.deflate(H);
    if (errorOfPass <= share_ * normalise(H)) return;
  }
}

VectorBlock Directions::wholeSpace() const {
  const Matrix free = selection(pencil_.context(), Kernels::indicesUpTo(pencil_.isFixed, 0), pencil_.K.rows);
  const auto numbers = globalIndicesOf(*free.rows);
  const auto scales = allocate<double>("scales", pencil_.masses.size());
  Kernels::inverseRoots(pencil_.masses, scales);
  const VectorBlock units(pencil_.context(), pencil_.K.rows, static_cast<int>(pencil_.freeRows));
  for (int j = 0; j < units.count(); ++j)
    Kernels::copy(Vectors::products(scales, transposeTimes(free, Kernels::flagsOfValue(numbers, j))),
                  units[j]);
  filter(units, computedRounding);
  return ritzPairsOf(pencil_, units, importedRounding).X;
}

void Directions::tighten(const std::optional<VectorBlock>& earlier) {
  constexpr double leastShare = 1e-6;
  share_ = std::max(share_ / 10, leastShare);
  if (!earlier) return;
  normalise(*earlier);
  filter(*earlier, share_);
}

double Directions::normalise(const VectorBlock& X) const {
  const auto masses = pairwiseDots(X, times(pencil_.M, X));
  for (int j = 0; j < X.count(); ++j) Vectors::scale(X[j], masses[j] > 0 ? 1 / std::sqrt(masses[j]) : 1);
  return std::sqrt(std::abs(*std::min_element(masses.begin(), masses.end())));
}

void Directions::filter(const VectorBlock& X, double norm) const {
  inverse_.filter().apply(X, std::vector(X.count(), norm * norm));
}

}  // namespace KForm::Details
