#include <Teuchos_CommHelpers.hpp>

#include "precision/KForm_Rounding.hpp"
#include "solvers/krylov/KForm_Cg.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"

namespace KForm::Details {
namespace {

/// The sum of x_i y_i. Empty if its terms cancel to rounding.
std::optional<std::complex<double>> bilinearProduct(const Context& context, const MultiVector& x,
                                                    const MultiVector& y) {
  const auto own = Kernels::bilinearSums(context, readColumn(x, 0), readColumn(y, 0));
  auto all = own;
  Teuchos::reduceAll(*x.getMap()->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(),
                     all.data());
  const std::complex product(all[0], all[1]);
  return std::abs(product) > computedRounding * all[2] ? std::optional(product) : std::nullopt;
}

}  // namespace

bool runCocg(const Context& context, RoundMonitor& monitor, const CgOperators& operators,
             const MultiVector& residual, MultiVector& step) {
  const MapPtr map = residual.getMap();
  MultiVector r(residual, Teuchos::Copy);
  MultiVector z(map, 1, false);
  MultiVector p(map, 1);
  MultiVector Ap(map, 1);
  MultiVector s;
  if (operators.withResidual) reserve(s, map, 1);
  std::optional<std::complex<double>> rz;
  for (monitor.observe(r, step); !monitor.isOver(); monitor.observe(r, step)) {
    operators.withResidual ? operators.withResidual(r, z, s) : operators.M->apply(r, z);
    const auto before = std::exchange(rz, bilinearProduct(context, r, z));
    if (!rz) break;
    const std::complex<double> beta = before ? *rz / *before : 0;
    Kernels::addToMultiple(readColumn(z, 0), {}, beta, writeColumn(p, 0));
    if (operators.withResidual) {
      Kernels::addToMultiple(readColumn(r, 0), readColumn(s, 0), beta, writeColumn(Ap, 0));
    } else {
      operators.A->apply(p, Ap);
    }
    const auto energy = bilinearProduct(context, p, Ap);
    if (!energy) break;
    Kernels::moveAlong(*rz / *energy, readColumn(p, 0), readColumn(Ap, 0), writeColumn(step, 0),
                       writeColumn(r, 0));
  }
  monitor.restoreBest(step);
  return monitor.isOver();
}

}  // namespace KForm::Details
