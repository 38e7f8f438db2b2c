#include "solvers/KForm_FixedRows.hpp"

#include <cfloat>

#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Probes.hpp"

namespace KForm::Details {

FixedRows::FixedRows(const CrsMatrix& A)
    : A_(A), system_(withRowMap(Teuchos::rcpFromRef(A), A.getRangeMap())), weights_(A.getRangeMap(), false) {
  const auto flags = Kernels::fixedRows(system_.matrix().local, system_.diagonal());
  Kokkos::deep_copy(writeColumn(weights_, 0), Kernels::flaggedInverses(flags, system_.diagonal()));
}

FixedRows::Norms FixedRows::residual(const MultiVector& b, MultiVector& x, MultiVector& r,
                                     double negligible) const {
  const auto compute = [&] {
    Tpetra::deep_copy(r, b);
    if (x.getVector(0)->normInf() != 0) A_.apply(x, r, Teuchos::NO_TRANS, -1, 1);
  };
  const auto clear = [&](MultiVector& vector) {
    return std::sqrt(totalOverRanks(*A_.getComm(),
                                    Kernels::clearFlagged(readColumn(weights_, 0), writeColumn(vector, 0))));
  };
  compute();
  const MultiVector uncleared(r, Teuchos::Copy);
  double fixed = clear(r);
  const double before = std::hypot(fixed, r.getVector(0)->norm2());
  if (fixed > negligible) {
    x.elementWiseMultiply(1, weights_, uncleared, 1);
    compute();
    fixed = clear(r);
  }
  const double free = r.getVector(0)->norm2();
  return {before, std::hypot(fixed, free), free};
}

double FixedRows::roundingFloor(const MultiVector& x) const {
  Array<double> work;
  Tpetra::Vector<> sums(A_.getRangeMap());
  Kernels::absoluteProduct(system_.matrix().local,
                           system_.matrix().columns->extended(readColumn(x, 0), 1, work),
                           writeColumn(sums, 0));
  Kernels::clearFlagged(readColumn(weights_, 0), writeColumn(sums, 0));
  return 100 * DBL_EPSILON * sums.norm2();
}

}  // namespace KForm::Details
