#include "modes/KForm_RitzPairs.hpp"

#include <Teuchos_LAPACK.hpp>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_BlockKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// For a symmetric matrix. It returns the eigenvalues in rising order.
std::vector<double> replaceByEigenvectors(SmallMatrix& A) {
  constexpr std::size_t workPerRow = 66;  // LAPACK's block size, and two more.
  std::vector<double> values(A.numRows());
  if (values.empty()) return values;
  std::vector<double> work(workPerRow * values.size());
  int info = std::isfinite(A.normFrobenius()) ? 0 : 1;
  if (info == 0) {
    Teuchos::LAPACK<int, double>().SYEV('V', 'U', A.numRows(), A.values(), A.stride(), values.data(),
                                        work.data(), static_cast<int>(work.size()), &info);
  }
  if (info != 0)
    fail({Code::Value, "K"},
         "The search for the modes has overflowed. Scale K and M so that their entries are nearer to 1.");
  return values;
}

/// Scales the rows and the columns of a Gram matrix alike, and returns the factors.
std::vector<double> scaleToUnitDiagonal(SmallMatrix& gram) {
  std::vector<double> scales(gram.numRows());
  for (int j = 0; j < gram.numCols(); ++j) scales[j] = gram(j, j) > 0 ? 1 / std::sqrt(gram(j, j)) : 0;
  for (int j = 0; j < gram.numCols(); ++j) {
    for (int i = 0; i < gram.numRows(); ++i) gram(i, j) *= scales[i] * scales[j];
  }
  return scales;
}

/// A^T B or A B.
SmallMatrix smallProduct(Teuchos::ETransp mode, const SmallMatrix& A, const SmallMatrix& B) {
  SmallMatrix C(mode == Teuchos::TRANS ? A.numCols() : A.numRows(), B.numCols());
  if (!C.empty()) C.multiply(mode, Teuchos::NO_TRANS, 1, A, B, 0);
  return C;
}

/// C with C^T gram C = I.
SmallMatrix orthonormalising(SmallMatrix gram, double negligible) {
  const auto norms = replaceByEigenvectors(gram);
  if (!norms.empty() && norms.front() < -storedRounding * std::max(1.0, norms.back())) refuseIndefiniteMass();
  const auto first =
      static_cast<int>(std::upper_bound(norms.begin(), norms.end(), negligible) - norms.begin());
  SmallMatrix C(gram.numRows(), gram.numCols() - first);
  for (int j = 0; j < C.numCols(); ++j) {
    for (int i = 0; i < C.numRows(); ++i) C(i, j) = gram(i, first + j) / std::sqrt(norms[first + j]);
  }
  return C;
}

}  // namespace

RitzPairs RitzPairs::part(int first, int count) const {
  return {{values.begin() + first, values.begin() + first + count},
          X.part(first, count),
          KX.part(first, count),
          MX.part(first, count)};
}

VectorBlock RitzPairs::residuals() const {
  VectorBlock R = X.another(count());
  for (int j = 0; j < count(); ++j) Kernels::setSum(1, KX[j], -values[j], MX[j], R[j]);
  return R;
}

RitzPairs ritzPairsOf(const Pencil& pencil, const VectorBlock& basis, double negligible) {
  const VectorBlock stiffness = times(pencil.K, basis);
  const VectorBlock mass = times(pencil.M, basis);
  const SmallMatrix C = orthonormalising(innerProducts(basis, mass), negligible);
  SmallMatrix rotation =
      smallProduct(Teuchos::TRANS, C, smallProduct(Teuchos::NO_TRANS, innerProducts(basis, stiffness), C));
  const auto values = replaceByEigenvectors(rotation);
  const SmallMatrix weights = smallProduct(Teuchos::NO_TRANS, C, rotation);
  return {values, combined(basis, weights), combined(stiffness, weights), combined(mass, weights)};
}

double independenceOf(SmallMatrix gram) {
  scaleToUnitDiagonal(gram);
  return std::sqrt(std::max(replaceByEigenvectors(gram).front(), assemblyRounding));
}

void makeIndependent(const VectorBlock& P, const VectorBlock& KP, const VectorBlock& MP) {
  constexpr double leastSquaredNorm = 1e-4;
  SmallMatrix C = innerProducts(P, MP);
  const auto scales = scaleToUnitDiagonal(C);
  const auto norms = replaceByEigenvectors(C);
  if (norms.front() >= leastSquaredNorm) return;
  for (int j = 0; j < P.count(); ++j) {
    for (int i = 0; i < P.count(); ++i)
      C(i, j) *= scales[i] / std::sqrt(std::max(norms[j], assemblyRounding));
  }
  for (const VectorBlock* block : {&P, &KP, &MP}) block->assign(combined(*block, C));
}

std::vector<double> uncancelledEnergies(const Pencil& pencil, const VectorBlock& X) {
  std::vector<double> energies(X.count());
  for (int j = 0; j < X.count(); ++j)
    energies[j] =
        totalOverRanks(pencil.comm(), Vectors::dot(X[j], Vectors::products(pencil.stiffnesses, X[j])));
  return energies;
}

std::vector<double> normRatios(const VectorBlock& R, const VectorBlock& MX) {
  auto ratios = pairwiseDots(R, R);
  const auto masses = pairwiseDots(MX, MX);
  for (std::size_t j = 0; j < ratios.size(); ++j) ratios[j] = std::sqrt(ratios[j] / masses[j]);
  return ratios;
}

}  // namespace KForm::Details
