#include "linalg/KForm_ComplexMatrix.hpp"

#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details {
namespace {

Matrix onPatternOf(const Matrix& A, int lanes, const Array<double>& values) {
  return A.with({A.local.rows, lanes, A.local.offsets, A.local.columns, values});
}

System systemOfLanes(const Matrix& A, const MapPtr& unknowns) {
  const auto diagonal = Kernels::diagonalOf(A.local);
  return {A, unknowns.is_null() ? laneMap(A.rows, A.lanes()) : unknowns, {}, {diagonal, diagonal}};
}

}  // namespace

Matrix complexSum(const std::vector<ComplexTerm>& terms) {
  Matrix pattern = terms.front().matrix;
  const int width = isComplex(pattern.lanes()) ? pattern.lanes() : 2 * pattern.lanes();
  const auto asReal = [](const Matrix& A) { return isComplex(A.lanes()) ? realPart(A) : A; };
  for (;;) {
    Matrix sum = onPatternOf(pattern, width, filled("values", width * pattern.local.columns.size(), 0.0));
    const auto misfit = std::find_if(terms.begin(), terms.end(), [&](const ComplexTerm& term) {
      return sumOverRanks(sum.comm(), Kernels::addToComplex(term.factor, term.matrix.local,
                                                            term.matrix.columns->numbering(), sum.local,
                                                            sum.columns->numbering())) > 0;
    });
    if (misfit == terms.end()) return sum;
    pattern = add(asReal(pattern), asReal(misfit->matrix));
  }
}

Matrix realPart(const Matrix& Z) {
  return onPatternOf(Z, Z.lanes() / 2, Kernels::partOf(Z.local.values, Z.lanes(), 0));
}

Matrix imaginaryPart(const Matrix& Z) {
  return onPatternOf(Z, Z.lanes() / 2, Kernels::partOf(Z.local.values, Z.lanes(), 1));
}

Matrix complexGalerkinProduct(const Matrix& P, const Matrix& Z) {
  const Matrix real = galerkinProduct(P, realPart(Z));
  return complexSum({{1, real}, {{0, 1}, galerkinProduct(P, imaginaryPart(Z))}});
}

SystemPtr complexSystem(const Matrix& Z, const MapPtr& unknowns) {
  return std::make_shared<System>(systemOfLanes(Z, unknowns));
}

System realPartOfScaled(const System& Z) {
  const Matrix& matrix = Z.matrix();
  const auto diagonal = matrix.columns->extended(Z.diagonal(), Z.lanes());
  return systemOfLanes(onPatternOf(matrix, Z.lanes() / 2, Kernels::scaledRealParts(matrix.local, diagonal)),
                       {});
}

}  // namespace KForm::Details
