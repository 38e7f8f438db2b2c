#include "topology/KForm_HarmonicForms.hpp"

#include <algorithm>
#include <cmath>

namespace KForm::Details {

double rayleighQuotient(const FormComplex& complex, int k, const MultiVector& form) {
  const auto ratio = [&](int degree, const MultiVector& image, const MultiVector& source) {
    return normsOf(image).front() / (complex.smallestEntry(degree) * normsOf(source).front());
  };
  const MultiVector weighted = complex.timesMass(k, form);
  const double up = k < complex.dimension() ? ratio(k, complex.derivative(k, form), form) : 0;
  const double down = k > 0 ? ratio(k - 1, complex.divergence(k - 1, weighted), weighted) : 0;
  return up * up + down * down;
}

void orthogonalise(const FormComplex& complex, int k, const MultiVector& basis, std::size_t count,
                   MultiVector& form) {
  if (count == 0) return;
  const auto known = basis.subView(Teuchos::Range1D(0, static_cast<Teuchos::Ordinal>(count) - 1));
  MultiVector parts(Teuchos::rcp(new Map(count, 0, form.getMap()->getComm(), Tpetra::LocallyReplicated)), 1);
  // The basis times this is orthonormal in the scaled metric.
  const double root = std::ldexp(1.0, complex.massExponent(k) / 2);
  // If much has cancelled, a second pass removes what its rounding has left.
  constexpr double littleCancellation = 0.1;
  const double before = normsOf(form).front();
  for (int pass = 0; pass == 0 || (pass == 1 && normsOf(form).front() < littleCancellation * before);
       ++pass) {
    parts.putScalar(0);  // The product writes nothing on a rank without rows.
    parts.multiply(Teuchos::TRANS, Teuchos::NO_TRANS, root, *known, complex.timesMass(k, form), 0);
    form.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, -root, *known, parts, 1);
  }
}

HarmonicBasis harmonicBasisFrom(FormSolvers& solvers, int k, const Teuchos::RCP<MultiVector>& forms) {
  constexpr double reduction = 1e-12;
  const FormComplex& complex = solvers.complex();
  const std::size_t count = forms->getNumVectors();
  HarmonicBasis basis{forms, static_cast<int>(count), 0, 1, ""};
  solvers.takeSuccess();
  for (std::size_t first = 0; k > 0 && first < count; first += formsInABlock) {
    const auto last = static_cast<Teuchos::Ordinal>(std::min(first + formsInABlock, count)) - 1;
    const auto block = forms->subViewNonConst(Teuchos::Range1D(static_cast<Teuchos::Ordinal>(first), last));
    block->update(-1, complex.derivative(k - 1, solvers.exactPotentials(k, *block, reduction)), 1);
  }
  bool isSound = solvers.takeSuccess();
  for (std::size_t j = 0; j < count && isSound; ++j) {
    const auto form = forms->getVectorNonConst(j);
    orthogonalise(complex, k, *forms, j, *form);
    const double norm = std::sqrt(form->dot(*complex.timesMass(k, *form).getVector(0)));
    isSound = std::isnormal(norm);
    if (!isSound) break;
    form->scale(1 / norm);
    basis.largestHarmonic = std::max(basis.largestHarmonic, rayleighQuotient(complex, k, *form));
    form->scale(std::ldexp(1.0, -complex.massExponent(k) / 2));
  }
  if (!isSound) basis.doubt = "a linear solve did not converge";
  return basis;
}

}  // namespace KForm::Details
