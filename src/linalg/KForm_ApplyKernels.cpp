#include "linalg/KForm_ApplyKernels.hpp"

#include "linalg/KForm_RowLoop.hpp"

namespace KForm::Details {

CycleMatrix CycleMatrix::fromCounts(const Array<int>& counts, int lanes) {
  const std::size_t entries = Kernels::countsToOffsets(counts);
  return {static_cast<int>(counts.size()) - 1,
          lanes,
          counts,
          allocate<int>("columns", entries),
          allocate<double>("values", isScalar(lanes) ? entries * lanes : 0),
          allocate<float>("values", isScalar(lanes) ? 0 : entries * lanes)};
}

namespace Kernels {
namespace {

template <class Function>
void withSeveralLanes(int lanes, int sameOrOne, const Function& function) {
  withLanes(lanes, sameOrOne, [&](auto n, auto width) {
    if constexpr (decltype(n)::value > 1) {
      function(n, width);
    } else {
      throw std::logic_error("A matrix of one lane has reached the kernels for several.");
    }
  });
}

/// Calls the function with P's lanes and the fine level's, for the widths that complex vectors have.
template <class Function>
void withComplexTransfer(int lanes, int sameOrOne, const Function& function) {
  withComplexLanes(2 * lanes, [&](auto width) {
    const std::integral_constant<int, decltype(width)::value / 2> n;
    sameOrOne == 1 ? function(n, std::integral_constant<int, 1>()) : function(n, n);
  });
}

/// y = alpha A x + beta b. The vectors have N lanes or one. With two Parts, they are complex and A is real.
template <int N, int WidthX, int WidthY, int Parts = 1, class Matrix, class Value>
void applyRows(const Context& context, const Matrix& A, const Value* values,
               const Array<const double>& vector, double alpha, const double* b, double beta, double* y) {
  using Sums = Pack<Parts * N>;
  const int* columns = A.columns.data();
  const double* x = vector.data();
  const std::size_t results = std::size_t{Parts} * WidthY * A.rows;
  forEachRowSum<Parts * N>(
      context, "KForm::apply", A, vector.size() + (beta != 0 ? 2 : 1) * results,
      KOKKOS_LAMBDA(int e) {
        return productOf<N>(Pack<N>::load(values, e).template repeated<Parts>(),
                            Sums::template load<Parts * WidthX>(x, columns[e]));
      },
      KOKKOS_LAMBDA(int i, const Sums& sums) {
        auto sum = alpha * sums.template folded<Parts * WidthY>();
        if (beta != 0) sum += beta * Pack<Parts * WidthY>::load(b, i);
        sum.store(y, i);
      });
}

template <int N>
void applyToLanes(const Context& context, const Sparse& A, const Array<const double>& vector, double alpha,
                  double beta, double* y) {
  const int* columns = A.columns.data();
  const double* values = A.values.data();
  const double* x = vector.data();
  forEachRowSum<N>(
      context, "KForm::applySideBySide", A, vector.size() + std::size_t{N} * (beta != 0 ? 2 : 1) * A.rows,
      KOKKOS_LAMBDA(int e) {
        return productOf<2>(Pack<N>::template load<2>(values, e), Pack<N>::load(x, columns[e]));
      },
      KOKKOS_LAMBDA(int i, const Pack<N>& sums) {
        auto sum = alpha * sums;
        if (beta != 0) sum += beta * Pack<N>::load(y, i);
        sum.store(y, i);
      });
}

template <int N, int Width, int Parts = 1>
void scatterRows(const CycleMatrix& P, const double* fine, double* coarse, double alpha) {
  const int* offsets = P.offsets.data();
  const int* columns = P.columns.data();
  const auto* values = P.values<N>();
  forEachRow(
      "KForm::restrict", P.rows, KOKKOS_LAMBDA(int i) {
        const auto share = alpha * Pack<Parts * N>::template load<Parts * Width>(fine, i);
        for (int e = offsets[i], end = offsets[i + 1]; e < end; ++e) {
          productOf<N>(share, Pack<N>::load(values, e).template repeated<Parts>()).addTo(coarse, columns[e]);
        }
      });
}

template <int N>
void narrowLanes(const Sparse& matrix, float* singles) {
  const double* values = matrix.values.data();
  forEachRow(
      "KForm::forCycle", matrix.entries(),
      KOKKOS_LAMBDA(int e) { Pack<N>::load(values, e).withoutSubnormalSingles().store(singles, e); });
}

}  // namespace

CycleMatrix forCycle(const Sparse& matrix) {
  if (isScalar(matrix.lanes))
    return {matrix.rows, matrix.lanes, matrix.offsets, matrix.columns, matrix.values, {}};
  const auto singles = allocate<float>("values", matrix.values.size());
  withLanes(matrix.lanes, [&](auto n) { narrowLanes<n()>(matrix, singles.data()); });
  return {matrix.rows, matrix.lanes, matrix.offsets, matrix.columns, {}, singles};
}

Sparse forSetUp(const CycleMatrix& matrix) {
  return {matrix.rows, matrix.lanes, matrix.offsets, matrix.columns,
          matrix.lanes == 1 ? matrix.doubles : converted<double, float>("values", matrix.singles)};
}

void apply(const Context& context, const Sparse& A, const Array<const double>& x, double alpha,
           const Array<const double>& b, double beta, const Array<double>& y) {
  withAnyLanes(A.lanes, [&](auto n) {
    applyRows<n(), n(), n()>(context, A, A.values.data(), x, alpha, b.data(), beta, y.data());
  });
}

void applySideBySide(const Context& context, const Sparse& A, int vectors, const Array<const double>& x,
                     double alpha, double beta, const Array<double>& y) {
  (vectors == 2 ? applyToLanes<4> : applyToLanes<2 * sideBySide>)(context, A, x, alpha, beta, y.data());
}

void addTransposed(const Sparse& A, const Array<const double>& x, const Array<double>& y, double alpha) {
  (isComplex(A.lanes) ? scatterRows<2, 2> : scatterRows<1, 1>)(forCycle(A), x.data(), y.data(), alpha);
}

void prolong(const Context& context, const CycleMatrix& P, int fineLanes, const Array<const double>& coarse,
             const Array<double>& fine, double alpha, double beta) {
  withSeveralLanes(P.lanes, fineLanes, [&](auto n, auto width) {
    applyRows<n(), n(), width()>(context, P, P.values<n()>(), coarse, alpha, fine.data(), beta, fine.data());
  });
}

void restrictTo(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                const Array<double>& coarse, double alpha) {
  setZero(coarse);
  withSeveralLanes(P.lanes, fineLanes, [&](auto n, auto width) {
    scatterRows<n(), width()>(P, fine.data(), coarse.data(), alpha);
  });
}

void restrictByRows(const Context& context, const CycleMatrix& R, int fineLanes,
                    const Array<const double>& fine, const Array<double>& coarse, double alpha) {
  withSeveralLanes(R.lanes, fineLanes, [&](auto n, auto width) {
    applyRows<n(), width(), n()>(context, R, R.values<n()>(), fine, alpha, nullptr, 0, coarse.data());
  });
}

void prolongComplex(const Context& context, const CycleMatrix& P, int fineLanes,
                    const Array<const double>& coarse, const Array<double>& fine, double alpha, double beta) {
  withComplexTransfer(P.lanes, fineLanes, [&](auto n, auto width) {
    applyRows<n(), n(), width(), 2>(context, P, P.values<n()>(), coarse, alpha, fine.data(), beta,
                                    fine.data());
  });
}

void restrictComplex(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                     const Array<double>& coarse, double alpha) {
  setZero(coarse);
  withComplexTransfer(P.lanes, fineLanes, [&](auto n, auto width) {
    scatterRows<n(), width(), 2>(P, fine.data(), coarse.data(), alpha);
  });
}

void restrictComplexByRows(const Context& context, const CycleMatrix& R, int fineLanes,
                           const Array<const double>& fine, const Array<double>& coarse, double alpha) {
  withComplexTransfer(R.lanes, fineLanes, [&](auto n, auto width) {
    applyRows<n(), width(), n(), 2>(context, R, R.values<n()>(), fine, alpha, nullptr, 0, coarse.data());
  });
}

}  // namespace Kernels
}  // namespace KForm::Details
