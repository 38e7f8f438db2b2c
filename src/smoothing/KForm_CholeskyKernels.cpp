#include "smoothing/KForm_CholeskyKernels.hpp"

#include "base/KForm_Teams.hpp"

namespace KForm::Details::Kernels {
namespace {

struct Substitution {
  const int* order;
  const std::size_t* starts;
  const int* lengths;
  const int* rows;
  const double* values;
  const double* inversePivots;
  double* y;
  double* x;

  KOKKOS_FUNCTION void forward(const Team& team, int k) const {
    const double value = y[k];
    const std::size_t start = starts[k];
    together(team, 0, lengths[k], [&](int e) { addShared(y[rows[start + e]], -values[start + e] * value); });
  }

  KOKKOS_FUNCTION void backward(const Team& team, int k) const {
    const std::size_t start = starts[k];
    const double known =
        sumOf(team, lengths[k], [&](int e) { return values[start + e] * y[rows[start + e]]; });
    once(team, [&] { x[order[k]] = y[k] = y[k] * inversePivots[k] - known; });
  }
};

}  // namespace

void solveFactorised(const CholeskyFactor& factor, const Array<double>& x) {
  const int size = static_cast<int>(x.size());
  const Substitution step{
      factor.order.data(),  factor.starts.data(),        factor.lengths.data(), factor.rows.data(),
      factor.values.data(), factor.inversePivots.data(), factor.work.data(),    x.data()};
  gather(x, factor.order, 1, factor.work);
  if (factor.heightStarts.empty()) {
    return Kokkos::parallel_for(
        "KForm::solveFactorised", teams(1), KOKKOS_LAMBDA(const Team& team) {
          for (int k = 0; k < size; ++k) step.forward(team, k);
          for (int k = size - 1; k >= 0; --k) step.backward(team, k);
        });
  }
  const auto& starts = factor.heightStarts;
  const int heights = static_cast<int>(starts.size()) - 1;
  for (int turn = 0; turn < 2 * heights; ++turn) {
    const bool isForward = turn < heights;
    const int height = isForward ? turn : 2 * heights - 1 - turn;
    const int* const pivots = factor.byHeight.data() + starts[height];
    Kokkos::parallel_for(
        "KForm::solveFactorised", teams(starts[height + 1] - starts[height]),
        KOKKOS_LAMBDA(const Team& team) {
          isForward ? step.forward(team, pivots[team.league_rank()])
                    : step.backward(team, pivots[team.league_rank()]);
        });
  }
}

}  // namespace KForm::Details::Kernels
