#include "smoothing/direct/KForm_CholeskyKernels.hpp"

#include "base/KForm_Teams.hpp"

namespace KForm::Details::Kernels {
namespace {

/// Forward and backward substitution, with two work values for each pivot k. After the forward pass, (L^-1
/// b)[k] = y[k] + y[size + k]. The backward pass starts from (D^-1 L^-1 b)[k] in y[size + k], and leaves the
/// solution in y[k].
struct Substitution {
  int size;
  const int* order;
  const std::size_t* starts;
  const int* rows;
  const double* values;
  const double* inversePivots;
  double* y;
  double* x;

  KOKKOS_FUNCTION int length(int k) const { return static_cast<int>(starts[k + 1] - starts[k]); }

  KOKKOS_FUNCTION void forward(const Team& team, int k) const {
    const double value = y[k];
    const std::size_t start = starts[k];
    together(team, 0, length(k), [&](int e) { addShared(y[rows[start + e]], -values[start + e] * value); });
  }

  KOKKOS_FUNCTION void backward(const Team& team, int k) const {
    const std::size_t start = starts[k];
    const double known =
        sumOf(team, length(k), [&](int e) { return values[start + e] * y[rows[start + e]]; });
    once(team, [&] { x[order[k]] = y[k] = y[size + k] - known; });
  }
};

void takeColumns(const Context& context, const CholeskyFactor& factor, const Substitution& step,
                 bool isForward) {
  if (factor.heightStarts.empty()) {
    return Kokkos::parallel_for(
        "KForm::solveFactorised", teams(context, 1), KOKKOS_LAMBDA(const Team& team) {
          for (int k = 0; k < step.size; ++k)
            isForward ? step.forward(team, k) : step.backward(team, step.size - 1 - k);
        });
  }
  const auto& starts = factor.heightStarts;
  const int heights = static_cast<int>(starts.size()) - 1;
  for (int turn = 0; turn < heights; ++turn) {
    const int height = isForward ? turn : heights - 1 - turn;
    const int* const pivots = factor.byHeight.data() + starts[height];
    Kokkos::parallel_for(
        "KForm::solveFactorised", teams(context, starts[height + 1] - starts[height]),
        KOKKOS_LAMBDA(const Team& team) {
          const int k = pivots[team.league_rank()];
          isForward ? step.forward(team, k) : step.backward(team, k);
        });
  }
}

}  // namespace

void solveFactorised(const Context& context, const CholeskyFactor& factor, const Array<double>& x) {
  const int size = static_cast<int>(x.size());
  const Substitution step{size,
                          factor.order.data(),
                          factor.starts.data(),
                          factor.rows.data(),
                          factor.values.data(),
                          factor.inversePivots.data(),
                          factor.work.data(),
                          x.data()};
  Kokkos::parallel_for(
      "KForm::solveFactorised::load", items(size), KOKKOS_LAMBDA(int k) {
        step.y[k] = step.x[step.order[k]];
        step.y[size + k] = 0;
      });
  takeColumns(context, factor, step, true);
  Kokkos::parallel_for(
      "KForm::solveFactorised::divide", items(size),
      KOKKOS_LAMBDA(int k) { step.y[size + k] = (step.y[k] + step.y[size + k]) * step.inversePivots[k]; });
  takeColumns(context, factor, step, false);
}

}  // namespace KForm::Details::Kernels
