#include "topology/KForm_FormSolvers.hpp"

#include "KForm_Preconditioner.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Checks.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {
namespace {

/// The same values on a map that gives each rank as many.
MultiVector onMap(const MultiVector& vectors, const MapPtr& map) { return {vectors, map, 0}; }

void checkMaps(const CrsMatrixPtr& matrix, const std::string& name, const MapPtr& range,
               const MapPtr& domain) {
  if (matrix.is_null()) fail(name, " is null. Give every matrix up to the last.");
  checkUsable(*matrix, name, *matrix->getRowMap());
  if ((range.is_null() || matrix->getRangeMap()->isSameAs(*range)) &&
      (domain.is_null() || matrix->getDomainMap()->isSameAs(*domain)))
    return;
  fail("The maps of ", name,
       " are not those of the derivatives beside it. Use one map for the cells of each degree.");
}

}  // namespace

FormSolvers::FormSolvers(const CochainComplex& cochains) : cochains_(cochains) {
  auto& D = cochains_.derivatives;
  auto& M = cochains_.massMatrices;
  if (D.empty()) fail("The complex has no derivatives. Give at least D0.");
  if (!M.empty() && M.size() != D.size() + 1)
    fail("The complex has ", M.size(), " mass matrices. Give none, or ", D.size() + 1, ".");
  Cochains views;
  for (std::size_t k = 0; k < D.size(); ++k) {
    checkMaps(D[k], text("D", k), {}, k == 0 ? MapPtr() : spaces_[k].user);
    if (k == 0) spaces_.emplace_back(D[0]->getDomainMap());
    spaces_.emplace_back(D[k]->getRangeMap());
    D[k] = withRowMap(D[k], spaces_[k + 1].user);
    views.derivatives.push_back(viewOf(*D[k], spaces_[k + 1], spaces_[k]));
    checkFinite(views.derivatives.back(), *spaces_[k + 1].user, text("D", k));
  }
  checkComposition(views, D.size());
  for (std::size_t k = 0; k < M.size(); ++k) {
    checkMaps(M[k], text("M", k), spaces_[k].user, spaces_[k].user);
    M[k] = withRowMap(M[k], spaces_[k].user);
  }
}

Form FormSolvers::derivative(int k, const Form& x) const {
  Form result(cells(k + 1));
  cochains_.derivatives[k]->apply(x, result);
  return result;
}

Form FormSolvers::divergence(int k, const Form& x) const {
  Form result(cells(k));
  cochains_.derivatives[k]->apply(x, result, Teuchos::TRANS);
  return result;
}

Form FormSolvers::timesMass(int k, const Form& x) const {
  Form result(x, Teuchos::Copy);
  if (!cochains_.massMatrices.empty()) cochains_.massMatrices[k]->apply(x, result);
  return result;
}

const FormSolvers::Solver& FormSolvers::solverFor(int k) {
  if (solvers_.count(k) > 0) return solvers_[k];
  Teuchos::ParameterList parameters;
  parameters.set("form degree", k).set("derivatives: direction", "forward").set("check: derivatives", false);
  auto& data = parameters.sublist("user data");
  const auto viewOfDerivative = [&](int j) {
    return viewOf(*cochains_.derivatives[j], spaces_[j + 1], spaces_[j]);
  };
  for (int j = 0; j <= k; ++j) {
    data.set(text("D", j),
             assemble(viewOfDerivative(j), spaces_[j + 1].contiguous, 1, spaces_[j].contiguous));
  }
  if (!cochains_.coordinates.is_null() && k > 0) {
    if (!cochains_.coordinates->getMap()->isSameAs(*cells(0)))
      fail("The coordinates are not on the domain map of D0. Put them there.");
    data.set("Coordinates",
             Teuchos::rcp(new MultiVector(onMap(*cochains_.coordinates, spaces_[0].contiguous))));
  }
  const Matrix D = viewOfDerivative(k);
  const Matrix stiffness =
      cochains_.massMatrices.empty()
          ? multiply(transpose(D), D)
          : galerkinProduct(D, viewOf(*cochains_.massMatrices[k + 1], spaces_[k + 1], spaces_[k + 1]));
  const auto A = assemble(stiffness, spaces_[k].contiguous, 1, spaces_[k].contiguous);
  return solvers_[k] = {A, createPreconditioner(A, parameters)};
}

void FormSolvers::solve(int k, const Form& b, Form& x, double reduction) {
  if (globalSize(*cells(k + 1)) == 0) return;
  const Solver& solver = solverFor(k);
  MultiVector solution = onMap(x, spaces_[k].contiguous);
  const KrylovResult outcome = Details::solve(*solver.A, *solver.preconditioner,
                                              onMap(b, spaces_[k].contiguous), solution, {"cg", reduction});
  isSuccess_ = isSuccess_ && (outcome.converged() || outcome.ending == Ending::Rounding);
}

Form FormSolvers::exactPotential(int k, const Form& x, double reduction) {
  const Form weighted = timesMass(k, x);
  const Form b = divergence(k - 1, weighted);
  Form alpha(cells(k - 1));
  // The rounding in b lies outside the range of the matrix, so the aim is relative to x, not to b.
  const double aim = reduction * weighted.norm2() / b.norm2();
  if (aim < 1) solve(k - 1, b, alpha, aim);
  return alpha;
}

}  // namespace KForm::Details
