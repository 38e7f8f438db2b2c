#include <Teuchos_CommHelpers.hpp>

#include "precision/KForm_Rounding.hpp"
#include "solvers/krylov/KForm_Cg.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"

namespace KForm::Details {
namespace {

using Products = std::vector<std::optional<std::complex<double>>>;

/// The sum of x_i y_i in each column. It is empty if its terms cancel to rounding.
Products bilinearProducts(const Context& context, const MultiVector& X, const MultiVector& Y) {
  std::vector<double> own;
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    for (const double sum : Kernels::bilinearSums(context, readColumn(X, j), readColumn(Y, j)))
      own.push_back(sum);
  }
  auto all = own;
  Teuchos::reduceAll(*X.getMap()->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(),
                     all.data());
  Products products(X.getNumVectors());
  for (std::size_t j = 0; j < products.size(); ++j) {
    const std::complex product(all[3 * j], all[3 * j + 1]);
    if (std::abs(product) > computedRounding * all[3 * j + 2]) products[j] = product;
  }
  return products;
}

bool breaksDown(const Products& products, const RoundMonitor& monitor) {
  for (std::size_t j = 0; j < products.size(); ++j) {
    if (!products[j] && !monitor.isDone(j)) return true;
  }
  return false;
}

}  // namespace

bool runCocg(const Context& context, RoundMonitor& monitor, const CgOperators& operators,
             const MultiVector& residual, MultiVector& step) {
  const MapPtr map = residual.getMap();
  MultiVector r(residual, Teuchos::Copy);
  const std::size_t columns = residual.getNumVectors();
  MultiVector z(map, columns, false);
  MultiVector p(map, columns);
  MultiVector Ap(map, columns);
  MultiVector s;
  if (operators.withResidual) reserve(s, map, columns);
  Products rz(columns);
  for (monitor.observe(r, step); !monitor.isOver(); monitor.observe(r, step)) {
    operators.withResidual ? operators.withResidual(r, z, s) : operators.M->apply(r, z);
    const Products before = std::exchange(rz, bilinearProducts(context, r, z));
    if (breaksDown(rz, monitor)) break;
    for (std::size_t j = 0; j < columns; ++j) {
      if (monitor.isDone(j)) continue;
      const std::complex<double> beta = before[j] ? rz[j].value() / *before[j] : 0;
      Kernels::addToMultiple(readColumn(z, j), {}, beta, writeColumn(p, j));
      if (operators.withResidual)
        Kernels::addToMultiple(readColumn(r, j), readColumn(s, j), beta, writeColumn(Ap, j));
    }
    if (!operators.withResidual) operators.A->apply(p, Ap);
    const Products energies = bilinearProducts(context, p, Ap);
    if (breaksDown(energies, monitor)) break;
    for (std::size_t j = 0; j < columns; ++j) {
      if (monitor.isDone(j)) continue;
      Kernels::moveAlong(rz[j].value() / energies[j].value(), readColumn(p, j), readColumn(Ap, j),
                         writeColumn(step, j), writeColumn(r, j));
    }
  }
  monitor.restoreBest(step);
  return monitor.isOver();
}

}  // namespace KForm::Details
