#include "topology/KForm_Hodge.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "topology/KForm_Decomposition.hpp"
#include "topology/KForm_Scaling.hpp"

namespace KForm {
namespace {

using namespace Details;

void checkDegree(const FormComplex& complex, int degree) {
  if (degree < 0 || degree > complex.dimension())
    fail({Code::Parameter, "degree"}, "There are no ", degree, "-forms. Give a degree from 0 to ",
         complex.dimension(), ".");
}

void checkForms(const FormComplex& complex, int degree, const MultiVector& forms) {
  checkDegree(complex, degree);
  checkVectors(*complex.cells(degree), forms, forms,
               text("The forms are not on the map of the complex's ", degree, "-cells"), "forms", "forms");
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
    : HodgeSolver(cochains, Teuchos::ParameterList(), maxHarmonics) {}

HodgeSolver::HodgeSolver(const CochainComplex& cochains, const Teuchos::ParameterList& parameters,
                         int maxHarmonics)
    : decomposition_(std::make_unique<Decomposition>(FormComplex(cochains, parameters), maxHarmonics)) {}

HodgeSolver::~HodgeSolver() = default;

const HarmonicBasis& HodgeSolver::harmonicBasis(int degree) {
  checkDegree(decomposition_->complex(), degree);
  return decomposition_->harmonicBasis(degree);
}

HodgeParts HodgeSolver::decompose(int degree, const MultiVector& forms) {
  checkForms(decomposition_->complex(), degree, forms);
  return decomposition_->decompose(degree, forms);
}

double HodgeSolver::innerProduct(int degree, const MultiVector& a, const MultiVector& b) const {
  const FormComplex& complex = decomposition_->complex();
  checkForms(complex, degree, a);
  checkForms(complex, degree, b);
  Form left(*a.getVector(0), Teuchos::Copy);
  Form right(*b.getVector(0), Teuchos::Copy);
  const int exponent = scaleToUnitSize(left, 0) + scaleToUnitSize(right, 0) + complex.massExponent(degree);
  return std::ldexp(left.dot(*complex.timesMass(degree, right).getVector(0)), exponent);
}

void localise(MultiVector& basis) {
  const std::size_t count = basis.getNumVectors();
  const auto isSmaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  Form projection(basis.getMap());
  for (std::size_t j = 0; j < count; ++j) {
    auto v = rowAtPeak(basis, static_cast<int>(j));
    const int exponent = evenExponentOf(std::abs(*std::max_element(v.begin(), v.end(), isSmaller)));
    for (double& value : v) value = std::ldexp(value, -exponent);
    v[j] += std::copysign(std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0)), v[j]);
    const double squares = std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
    if (squares == 0) continue;
    for (std::size_t c = 0; c < count; ++c) projection.update(v[c], *basis.getVector(c), c == 0 ? 0 : 1);
    for (std::size_t c = 0; c < count; ++c)
      basis.getVectorNonConst(c)->update(-2 * v[c] / squares, projection, 1);
  }
}

}  // namespace KForm
