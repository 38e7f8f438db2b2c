#include "solvers/krylov/KForm_Cg.hpp"

#include <Teuchos_CommHelpers.hpp>

#include "linalg/KForm_Vectors.hpp"
#include "solvers/krylov/KForm_CgKernels.hpp"

namespace KForm::Details {
namespace {

std::vector<double> columnProducts(const MultiVector& X, const MultiVector& Y) {
  std::vector<double> own(X.getNumVectors());
  for (std::size_t j = 0; j < own.size(); ++j) own[j] = Vectors::dot(readColumn(X, j), readColumn(Y, j));
  std::vector<double> all(own.size());
  Teuchos::reduceAll(*X.getMap()->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(),
                     all.data());
  return all;
}

}  // namespace

bool runCg(RoundMonitor& monitor, const CgOperators& operators, const MultiVector& residual,
           MultiVector& step) {
  const MapPtr map = residual.getMap();
  const std::size_t columns = residual.getNumVectors();
  MultiVector r(residual, Teuchos::Copy);
  MultiVector z(map, columns, false);
  MultiVector p(map, columns);
  MultiVector Ap(map, columns);
  MultiVector s;
  if (operators.withResidual) reserve(s, map, columns);
  std::vector<double> rz(columns, 0.0);
  bool isDefinite = true;

  for (monitor.observe(r, step); !monitor.isOver(); monitor.observe(r, step)) {
    operators.withResidual ? operators.withResidual(r, z, s) : operators.M->apply(r, z);
    const std::vector<double> before = std::exchange(rz, columnProducts(r, z));
    for (std::size_t j = 0; j < columns; ++j) {
      const double beta = before[j] == 0 || monitor.isDone(j) ? 0 : rz[j] / before[j];
      Vectors::update(1, readColumn(z, j), beta, writeColumn(p, j));
      if (operators.withResidual)
        Kernels::addDifference(readColumn(r, j), readColumn(s, j), beta, writeColumn(Ap, j));
    }
    if (!operators.withResidual) operators.A->apply(p, Ap);
    const std::vector<double> energies = columnProducts(p, Ap);
    for (std::size_t j = 0; j < columns; ++j)
      isDefinite = isDefinite && (monitor.isDone(j) || !(energies[j] <= 0));
    if (!isDefinite) break;
    for (std::size_t j = 0; j < columns; ++j) {
      if (monitor.isDone(j)) continue;
      Kernels::moveAlong(rz[j] / energies[j], readColumn(p, j), readColumn(Ap, j), writeColumn(step, j),
                         writeColumn(r, j));
    }
  }
  monitor.restoreBest(step);
  return isDefinite;
}

}  // namespace KForm::Details
