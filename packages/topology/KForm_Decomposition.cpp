#include "topology/KForm_Decomposition.hpp"

#include "base/KForm_Text.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "solvers/stop/KForm_Residuals.hpp"
#include "topology/KForm_HarmonicForms.hpp"
#include "topology/KForm_HarmonicSearch.hpp"
#include "topology/KForm_Scaling.hpp"

namespace KForm::Details {

const HarmonicBasis& Decomposition::harmonicBasis(int k) {
  if (bases_.count(k) == 0) bases_.emplace(k, searchHarmonics(solvers_, k, maxHarmonics_));
  return bases_[k];
}

HodgeParts Decomposition::decompose(int k, const MultiVector& forms) {
  MultiVector scaled(forms.getMap(), forms.getNumVectors(), false);
  Tpetra::deep_copy(scaled, forms);
  std::vector<int> exponents(forms.getNumVectors());
  for (std::size_t j = 0; j < exponents.size(); ++j) {
    exponents[j] = scaleToUnitSize(scaled, j);
    if (!std::isfinite(safeNorm(*scaled.getVector(j))))
      fail({Code::Value, "forms"}, "The form holds a NaN or an infinity. Check how it was computed.");
  }
  HodgeParts parts = decomposeScaled(k, scaled);
  for (std::size_t j = 0; j < exponents.size(); ++j) {
    for (MultiVector* part : {&parts.exact, &parts.coexact, &parts.harmonic, parts.alpha.get()}) {
      if (part != nullptr) scaleByPowerOfTwo(writeColumn(*part, j), exponents[j]);
    }
    if (parts.beta.is_null()) continue;
    // M_k coexact = D^T M_{k+1} beta.
    scaleByPowerOfTwo(writeColumn(*parts.beta, j),
                      exponents[j] + complex().massExponent(k) - complex().massExponent(k + 1));
  }
  return parts;
}

HodgeParts Decomposition::decomposeScaled(int k, const MultiVector& forms) {
  constexpr double reduction = 1e-13;
  const MapPtr& cells = complex().cells(k);
  const std::size_t count = forms.getNumVectors();
  HodgeParts parts{{cells, count}, {cells, count}, {cells, count}, {}, {}, true};
  solvers_.takeSuccess();
  if (k > 0) {
    parts.alpha = Teuchos::rcp(new MultiVector(solvers_.exactPotentials(k, forms, reduction)));
    parts.exact = complex().derivative(k - 1, *parts.alpha);
    parts.converged = solvers_.takeSuccess();
  }
  parts.harmonic.update(1, forms, -1, parts.exact, 0);
  if (k == complex().dimension()) return parts;

  parts.beta = Teuchos::rcp(new MultiVector(complex().cells(k + 1), count));
  if (globalSize(*complex().cells(k + 1)) == 0) return parts;
  for (std::size_t j = 0; j < count; ++j) {
    const auto rest = parts.harmonic.getVectorNonConst(j);
    const auto coexact = parts.coexact.getVectorNonConst(j);
    const auto beta = parts.beta->getVectorNonConst(j);
    // The harmonic 0-forms are known. In the other degrees a basis of them is the last resort.
    const bool isSplit = (k > 0 && splitByDualSolve(k, *rest, *coexact, *beta)) ||
                         splitByHarmonicPart(k, *rest, *coexact, *beta);
    parts.converged = parts.converged && isSplit;
    rest->update(-1, *coexact, 1);
  }
  return parts;
}

bool Decomposition::splitByDualSolve(int k, const MultiVector& rest, MultiVector& coexact,
                                     MultiVector& beta) {
  return coexactSolvers_.try_emplace(k, complex(), k).first->second.solve(rest, coexact, beta);
}

bool Decomposition::splitByHarmonicPart(int k, const MultiVector& rest, MultiVector& coexact,
                                        MultiVector& beta) {
  constexpr double reduction = 1e-9;
  Tpetra::deep_copy(coexact, rest);
  if (k == 0 && hasPlainGradient()) {
    coexact.update(-1, onMap(componentMeans(rest), rest.getMap()), 1);
  } else {
    const HarmonicBasis& basis = harmonicBasis(k);
    if (basis.count > 0) orthogonalise(complex(), k, *basis.forms, basis.count, coexact);
    if (!basis.doubt.empty()) return false;
  }
  // beta is D u, where the stiffness matrix takes u to M coexact.
  const MultiVector b = complex().timesMass(k, coexact);
  const double aim = reduction * normsOf(complex().timesMass(k, rest)).front() / normsOf(b).front();
  MultiVector u(b.getMap(), 1);
  if (aim < 1) solvers_.solve(k, b, u, aim);
  Tpetra::deep_copy(beta, complex().derivative(k, u));
  return solvers_.takeSuccess();
}

bool Decomposition::hasPlainGradient() const {
  const Matrix& gradient = complex().derivativeMatrix(0);
  const bool isPlain = Kernels::longestRow(gradient.local) <= 2 &&
                       Kernels::largestMagnitude(Kernels::rowSums(gradient.local)) == 0;
  return sumOverRanks(gradient.comm(), isPlain ? 0 : 1) == 0;
}

Column Decomposition::componentMeans(const MultiVector& form) const {
  const Matrix& gradient = complex().derivativeMatrix(0);
  const MapPtr& nodes = gradient.columns->map();
  const auto ones = filled("ones", localSize(*nodes), 1.0);
  const Matrix components = labelMatrix(gradient.context(), nodes, componentLabels(gradient), ones);
  const auto integralsOf = [&](const MultiVector& values) {
    return transposeTimes(components, readColumn(complex().timesMass(0, values), 0));
  };
  const auto volumes = integralsOf(columnOf(form.getMap(), ones));
  return columnOf(nodes,
                  times(components, Vectors::products(integralsOf(form), Kernels::reciprocals(volumes))));
}

}  // namespace KForm::Details
