#include "linalg/KForm_Vectors.hpp"

#include <KokkosBlas1_abs.hpp>
#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosBlas1_mult.hpp>
#include <KokkosBlas1_scal.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>

#include "base/KForm_Types.hpp"
#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/host/KForm_VectorKernels.hpp"

namespace KForm::Details::Vectors {
namespace {

/// The same arrays, as KokkosKernels takes them.
auto crsOf(const Sparse& A, std::size_t columns) {
  using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::Device<ExecutionSpace, MemorySpace>, void, int>;
  return Crs("", A.rows, static_cast<int>(columns), A.entries(), A.values, A.offsets, A.columns);
}

bool takesSpmv(const Context& context, const Sparse& A) {
  return A.lanes == 1 && A.entries() > 0 && !context.onDevicePath();
}

}  // namespace

double dot(const Array<const double>& x, const Array<const double>& y) {
  return runsOnHost ? Kernels::Host::dot(x, y) : KokkosBlas::dot(x, y);
}

void scale(const Array<double>& values, double factor) { KokkosBlas::scal(values, factor, values); }

void update(double alpha, const Array<const double>& x, double beta, const Array<double>& y) {
  KokkosBlas::axpby(alpha, x, beta, y);
}

Array<double> products(const Array<const double>& x, const Array<const double>& y) {
  if (runsOnHost) return Kernels::Host::products(x, y);
  auto result = filled("products", x.size(), 0.0);
  KokkosBlas::mult(0.0, result, 1.0, x, y);
  return result;
}

Array<double> magnitudes(const Array<const double>& values) {
  if (runsOnHost) return Kernels::Host::magnitudes(values);
  auto result = allocate<double>("magnitudes", values.size());
  KokkosBlas::abs(result, values);
  return result;
}

Sparse magnitudes(const Sparse& A) { return {A.rows, 1, A.offsets, A.columns, magnitudes(A.values)}; }

void apply(const Context& context, const Sparse& A, const Array<const double>& x, const Array<double>& y,
           double alpha, double beta) {
  if (!takesSpmv(context, A)) return Kernels::apply(context, A, x, alpha, y, beta, y);
  KokkosSparse::spmv("N", alpha, crsOf(A, x.size()), x, beta, y);
}

void residual(const Context& context, const Sparse& A, const Array<const double>& b,
              const Array<const double>& x, const Array<double>& r) {
  if (!takesSpmv(context, A)) return Kernels::apply(context, A, x, -1, b, 1, r);
  Kernels::copy(b, r);
  apply(context, A, x, r, -1, 1);
}

void addTransposed(const Context& context, const Sparse& A, const Array<const double>& x,
                   const Array<double>& y, double alpha) {
  if (!takesSpmv(context, A)) return Kernels::addTransposed(A, x, y, alpha);
  KokkosSparse::spmv("T", alpha, crsOf(A, y.size()), x, 1.0, y);
}

}  // namespace KForm::Details::Vectors
