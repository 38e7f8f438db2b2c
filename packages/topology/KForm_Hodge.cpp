#include "topology/KForm_Hodge.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "topology/KForm_HarmonicSearch.hpp"

namespace KForm {
namespace {

using namespace Details;

void checkDegree(const FormSolvers& solvers, int degree) {
  if (degree < 0 || degree > solvers.dimension())
    fail("There are no ", degree, "-forms. Give a degree from 0 to ", solvers.dimension(), ".");
}

void store(const Form& form, MultiVector& forms, std::size_t j) {
  Tpetra::deep_copy(*forms.getVectorNonConst(j), form);
}

/// The row, from any rank, in which a column has its largest magnitude.
std::vector<double> rowAtPeak(const MultiVector& basis, int column) {
  const auto H = basis.getLocalViewHost(Tpetra::Access::ReadOnly);
  std::vector<double> row(H.extent(1));
  for (int i = 0; i < H.extent_int(0); ++i) {
    if (std::abs(H(i, column)) <= std::abs(row[column])) continue;
    for (int j = 0; j < H.extent_int(1); ++j) row[j] = H(i, j);
  }
  const Comm& comm = *basis.getMap()->getComm();
  const bool hasPeak = std::abs(row[column]) == maxOverRanks(comm, std::abs(row[column]));
  Teuchos::broadcast(comm, static_cast<int>(maxOverRanks(comm, hasPeak ? comm.getRank() : 0)),
                     static_cast<int>(row.size()), row.data());
  return row;
}

}  // namespace

HodgeSolver::HodgeSolver(const CochainComplex& cochains, int maxHarmonics)
    : solvers_(std::make_unique<FormSolvers>(cochains)),
      bases_(cochains.derivatives.size() + 1),
      maxHarmonics_(maxHarmonics) {}

HodgeSolver::~HodgeSolver() = default;

const HarmonicBasis& HodgeSolver::harmonicBasis(int degree) {
  checkDegree(*solvers_, degree);
  auto& basis = bases_[degree];
  if (!basis) basis = std::make_unique<HarmonicBasis>(searchHarmonics(*solvers_, degree, maxHarmonics_));
  return *basis;
}

HodgeParts HodgeSolver::decompose(int degree, const MultiVector& forms) {
  const int k = degree;
  checkDegree(*solvers_, k);
  const MapPtr& cells = solvers_->cells(k);
  if (!forms.getMap()->isSameAs(*cells))
    fail("The forms are not on the map of the complex's ", k, "-cells. Put them there.");
  const std::size_t count = forms.getNumVectors();
  const bool isTop = k == solvers_->dimension();
  // In the top degree, all that is not exact is harmonic.
  const HarmonicBasis none;
  const HarmonicBasis& basis = isTop ? none : harmonicBasis(k);
  HodgeParts parts{{cells, count}, {cells, count}, {cells, count}, {}, {}, basis.doubt.empty()};
  if (k > 0) parts.alpha = Teuchos::rcp(new MultiVector(solvers_->cells(k - 1), count));
  if (!isTop) parts.beta = Teuchos::rcp(new MultiVector(solvers_->cells(k + 1), count));

  for (std::size_t j = 0; j < count; ++j) {
    Form rest(*forms.getVector(j), Teuchos::Copy);
    const Form weighted = solvers_->timesMass(k, rest);
    if (!std::isfinite(weighted.norm2()))
      fail("The form holds a NaN, or overflows. Check it, or scale it down.");
    if (k > 0) {
      const Form alpha = solvers_->exactPotential(k, rest, 1e-13);
      store(alpha, *parts.alpha, j);
      store(solvers_->derivative(k - 1, alpha), parts.exact, j);
      rest.update(-1, *parts.exact.getVector(j), 1);
    }
    for (int h = 0; h < basis.count; ++h) {
      parts.harmonic.getVectorNonConst(j)->update(basis.forms->getVector(h)->dot(weighted),
                                                  *basis.forms->getVector(h), 1);
    }
    rest.update(-1, *parts.harmonic.getVector(j), 1);
    store(rest, isTop ? parts.harmonic : parts.coexact, j);
    if (isTop || !parts.converged) continue;
    // beta is D u, where the stiffness matrix takes u to M coexact.
    const Form b = solvers_->timesMass(k, rest);
    const double aim = 1e-9 * weighted.norm2() / b.norm2();
    Form u(cells);
    if (aim < 1) solvers_->solve(k, b, u, aim);
    store(solvers_->derivative(k, u), *parts.beta, j);
  }
  parts.converged = solvers_->takeSuccess() && parts.converged;
  return parts;
}

double HodgeSolver::innerProduct(int degree, const MultiVector& a, const MultiVector& b) const {
  checkDegree(*solvers_, degree);
  return a.getVector(0)->dot(solvers_->timesMass(degree, *b.getVector(0)));
}

void localise(MultiVector& basis) {
  const std::size_t count = basis.getNumVectors();
  Form projection(basis.getMap());
  for (std::size_t j = 0; j < count; ++j) {
    auto v = rowAtPeak(basis, static_cast<int>(j));
    v[j] += std::copysign(std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0)), v[j]);
    const double squares = std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
    if (squares == 0) continue;
    for (std::size_t c = 0; c < count; ++c) projection.update(v[c], *basis.getVector(c), c == 0 ? 0 : 1);
    for (std::size_t c = 0; c < count; ++c)
      basis.getVectorNonConst(c)->update(-2 * v[c] / squares, projection, 1);
  }
}

}  // namespace KForm
