#include "topology/KForm_FormComplex.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "topology/KForm_Scaling.hpp"

namespace KForm::Details {
namespace {

void checkMaps(const CrsMatrixPtr& matrix, const std::string& name, const MapPtr& range,
               const MapPtr& domain) {
  if (matrix.is_null()) fail({Code::Missing, name}, name, " is null. Give every matrix up to the last.");
  checkUsable(*matrix, name, *matrix->getRowMap());
  if ((range.is_null() || matrix->getRangeMap()->isSameAs(*range)) &&
      (domain.is_null() || matrix->getDomainMap()->isSameAs(*domain)))
    return;
  fail({Code::Numbering, name}, "The maps of ", name,
       " are not those of the derivatives beside it. Use one map for the cells of each degree.");
}

}  // namespace

FormComplex::FormComplex(const CochainComplex& cochains, const Teuchos::ParameterList& parameters)
    : cochains_(cochains) {
  auto& D = cochains_.derivatives;
  auto& M = cochains_.massMatrices;
  if (D.empty()) fail({Code::Missing, "derivatives"}, "The complex has no derivatives. Give at least D0.");
  if (D.front().is_null()) fail({Code::Missing, "D0"}, "D0 is null. Give every matrix up to the last.");
  const Comm& comm = *D.front()->getComm();
  parameters_ = checkedSettings(parameters, comm);
  const auto columns =
      static_cast<long long>(cochains_.coordinates.is_null() ? 0 : cochains_.coordinates->getNumVectors());
  const std::string parts = text(D.size(), " ", M.size(), " ", columns);
  failTogether(comm, broadcastText(comm, 0, parts) == parts
                         ? ""
                         : refusal({Code::Usage},
                                   "The ranks have other matrices or coordinates than each other. Give all "
                                   "the same, also those without rows."));
  if (columns == 0) cochains_.coordinates = Teuchos::null;
  if (!M.empty() && M.size() != D.size() + 1)
    fail({Code::Size, "massMatrices"}, "The complex has ", M.size(), " mass matrices. Give none, or ",
         D.size() + 1, ".");
  for (std::size_t k = 0; k < D.size(); ++k) {
    checkMaps(D[k], text("D", k), {}, k == 0 ? MapPtr() : spaces_[k].user);
    if (k == 0) spaces_.emplace_back(D[0]->getDomainMap());
    spaces_.emplace_back(D[k]->getRangeMap());
    D[k] = withRowMap(D[k], spaces_[k + 1].user);
    const Matrix& view = derivatives_.emplace_back(viewOf(context(), *D[k], spaces_[k + 1], spaces_[k]));
    checkFinite(view, *spaces_[k + 1].user, text("D", k));
    const double inverse = maxOverRanks(
        view.comm(), Kernels::largestMagnitude(Kernels::reciprocals(absolute(view).local.values)));
    smallestEntries_.push_back(inverse > 0 ? 1 / inverse : 1);
  }
  checkComposition({0, derivatives_, {}, {}}, D.size());
  for (std::size_t k = 0; k < M.size(); ++k) {
    checkMaps(M[k], text("M", k), spaces_[k].user, spaces_[k].user);
    M[k] = withRowMap(M[k], spaces_[k].user);
    masses_.push_back(scaledMass(static_cast<int>(k)));
  }
  if (!cochains_.coordinates.is_null() && !cochains_.coordinates->getMap()->isSameAs(*cells(0)))
    fail({Code::Numbering, "Coordinates"}, "The coordinates are not on the domain map of ", term("D0"),
         ". Put them there.");
}

Context FormComplex::context() const { return contextIn(parameters_); }

FormComplex FormComplex::withoutMetric() const {
  FormComplex copy = *this;
  copy.masses_.clear();
  return copy;
}

int FormComplex::maxIterations() const {
  const std::string name = "solver: max iterations";
  return (parameters_.isParameter(name) ? parameters_ : solverSettings()).get<int>(name);
}

FormComplex::Mass FormComplex::scaledMass(int k) const {
  Matrix M = viewOf(context(), *cochains_.massMatrices[k], spaces_[k], spaces_[k]);
  checkFinite(M, *spaces_[k].user, text("M", k));
  const int exponent = evenExponentOf(maxOverRanks(M.comm(), Kernels::largestMagnitude(M.local.values)));
  M.local.values = Kernels::converted<double, double>("mass", M.local.values);
  scaleByPowerOfTwo(M.local.values, -exponent);
  return {M, exponent};
}

MultiVector FormComplex::derivative(int k, const MultiVector& X) const {
  MultiVector result(cells(k + 1), X.getNumVectors());
  cochains_.derivatives[k]->apply(X, result);
  return result;
}

MultiVector FormComplex::divergence(int k, const MultiVector& X) const {
  MultiVector result(cells(k), X.getNumVectors());
  cochains_.derivatives[k]->apply(X, result, Teuchos::TRANS);
  return result;
}

MultiVector FormComplex::timesMass(int k, const MultiVector& X) const {
  MultiVector result(cells(k), X.getNumVectors(), false);
  Tpetra::deep_copy(result, X);
  for (std::size_t j = 0; j < X.getNumVectors() && hasMetric(); ++j) {
    const auto column = writeColumn(result, j);
    Kernels::copy(times(massMatrix(k), column), column);
  }
  return result;
}

Teuchos::RCP<Preconditioner> FormComplex::preconditionerFor(const CrsMatrixPtr& A, int k,
                                                            const std::vector<Matrix>& derivatives,
                                                            bool isReversed) const {
  Teuchos::ParameterList parameters = parameters_;
  parameters.set("check: derivatives", false).set("form degree", derivatives.empty() ? 0 : k);
  parameters.set("derivatives: direction", isReversed && !derivatives.empty() ? "reversed" : "forward");
  auto& data = parameters.sublist("user data");
  for (std::size_t j = 0; j < derivatives.size(); ++j) data.set(text("D", j), assembled(derivatives[j]));
  if (!cochains_.coordinates.is_null() && !derivatives.empty())
    data.set("Coordinates",
             Teuchos::rcp(new MultiVector(onMap(*cochains_.coordinates, spaces_[0].contiguous))));
  return createPreconditioner(A, parameters);
}

CrsMatrixPtr assembled(const Matrix& A) { return assemble(A, A.rows, 1, A.columns->map()); }

}  // namespace KForm::Details
