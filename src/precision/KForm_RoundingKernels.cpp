#include "precision/KForm_RoundingKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N, int Width>
void addPropagated(const Sparse& P, const double* rounding, double* sums) {
  forEachRow(
      "KForm::propagatedRounding", P.rows, KOKKOS_LAMBDA(int i) {
        Pack<N> norm;
        for (int e = P.offsets(i); e < P.offsets(i + 1); ++e)
          norm += Pack<N>::load(P.values.data(), e).magnitudes();
        const auto weight = norm * Pack<N>::template load<Width>(rounding, i);
        for (int e = P.offsets(i); e < P.offsets(i + 1); ++e)
          (weight * Pack<N>::load(P.values.data(), e).magnitudes()).addTo(sums, P.columns(e));
      });
}

}  // namespace

Array<double> propagatedRounding(const Sparse& P, int columns, const Array<const double>& rounding,
                                 int roundingLanes) {
  auto sums = filled("rounding", static_cast<std::size_t>(columns) * P.lanes, 0.0);
  withLanes(P.lanes, roundingLanes,
            [&](auto n, auto width) { addPropagated<n(), width()>(P, rounding.data(), sums.data()); });
  return sums;
}

Array<double> observedRounding(const Sparse& A, const Array<const double>& diagonal,
                               const Array<const double>& reference, const Array<const double>& rounding) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  auto shown = allocate<double>("shown rounding", A.rows * lanes);
  forEachRow(
      "KForm::observedRounding", A.rows, KOKKOS_LAMBDA(int i) {
        const auto isSuspect = [&](std::size_t u) {
          return rounding(u) > 0 &&
                 fabs(diagonal(u)) <= larger(singleRounding * reference(u), roundingMargin * rounding(u));
        };
        for (std::size_t l = 0, u = i * lanes; l < lanes; ++l, ++u) {
          shown(u) = 0;
          if (!isSuspect(u)) continue;
          const double own = diagonal(u) / rounding(u);
          const double root = sqrt(rounding(u));
          double worst = larger(0.0, -own);
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const std::size_t v = A.columns(e) * lanes + l;
            if (v == u || !isSuspect(v)) continue;
            const double other = diagonal(v) / rounding(v);
            const double coupling = A.values(e * lanes + l) / (root * sqrt(rounding(v)));
            if (own >= 0 && coupling * coupling <= own * other) continue;
            // Minus the lower eigenvalue of the block.
            worst = larger(worst,
                           sqrt((own - other) * (own - other) / 4 + coupling * coupling) - (own + other) / 2);
          }
          shown(u) = worst;
        }
      });
  return shown;
}

Array<double> largestNearby(const Sparse& A, const Array<const double>& values) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  auto largest = converted<double>("largest nearby", slice(values, 0, A.rows * lanes));
  forEachRow(
      "KForm::largestNearby", A.rows, KOKKOS_LAMBDA(int i) {
        for (std::size_t l = 0; l < lanes; ++l) {
          double most = largest(i * lanes + l);
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e)
            most = larger(most, values(A.columns(e) * lanes + l));
          largest(i * lanes + l) = most;
        }
      });
  return largest;
}

void raiseTo(const Array<double>& values, double share, const Array<const double>& reference, int lanes,
             int sparedLane) {
  Kokkos::parallel_for(
      "KForm::raiseTo", items(static_cast<int>(values.size())), KOKKOS_LAMBDA(int u) {
        if (u % lanes != sparedLane) values(u) = larger(values(u), share * reference(u));
      });
}

void inflate(const Array<double>& values, double margin, const Array<const double>& factors) {
  Kokkos::parallel_for(
      "KForm::inflate", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int u) { values(u) *= larger(1.0, margin * factors(u)); });
}

bool fitsSingles(const Array<const double>& values) {
  int misfits = 0;
  Kokkos::parallel_reduce(
      "KForm::fitsSingles", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int e, int& sum) { sum += static_cast<float>(values(e)) != values(e) ? 1 : 0; }, misfits);
  return misfits == 0;
}

std::pair<int, int> countFullSingles(const Array<const double>& values) {
  std::pair<int, int> counts;
  Kokkos::parallel_reduce(
      "KForm::countFullSingles", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int e, int& full, int& nonzero) {
        int exponent = 0;
        const double digits = frexp(values(e), &exponent) * (1 << (FLT_MANT_DIG - 3));
        full += digits != rint(digits) ? 1 : 0;
        nonzero += values(e) != 0 ? 1 : 0;
      },
      counts.first, counts.second);
  return counts;
}

bool looksLikeDecimals(const Array<const double>& values, int mostDigits) {
  constexpr double simplest = 1e3;  // Up to four digits, a value is probably exact.
  const double finest = std::pow(10.0, mostDigits - 1);
  int decimals = 0;
  int nonzeros = 0;
  Kokkos::parallel_reduce(
      "KForm::looksLikeDecimals", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int e, int& fitting, int& all) {
        if (!(fabs(values(e)) >= DBL_MIN)) return;
        const double leading = fabs(values(e)) / pow(10.0, floor(log10(fabs(values(e)))));
        const auto isWhole = [](double value) {
          return fabs(value - rint(value)) <= assemblyRounding * value;
        };
        fitting += isWhole(leading * finest) && !isWhole(leading * simplest) ? 1 : 0;
        ++all;
      },
      decimals, nonzeros);
  return decimals > nonzeros / 4;
}

std::pair<int, int> countTinyBySign(const Array<const double>& diagonal,
                                    const Array<const double>& reference) {
  std::pair<int, int> counts;
  Kokkos::parallel_reduce(
      "KForm::countTinyBySign", items(static_cast<int>(diagonal.size())),
      KOKKOS_LAMBDA(int u, int& negative, int& positive) {
        const double size = fabs(diagonal(u));
        if (size > importedRounding * reference(u) && size <= singleRounding * reference(u))
          ++(diagonal(u) < 0 ? negative : positive);
      },
      counts.first, counts.second);
  return counts;
}

void roundKeepingSums(const Sparse& P) {
  const auto lanes = static_cast<std::size_t>(P.lanes);
  forEachRow(
      "KForm::roundKeepingSums", P.rows, KOKKOS_LAMBDA(int i) {
        // Single precision holds every multiple of singleRounding below 2. Rounding the partial sums to it
        // rounds the whole sum too.
        for (std::size_t l = 0; l < lanes; ++l) {
          double sum = 0;
          double roundedSum = 0;
          for (int e = P.offsets(i); e < P.offsets(i + 1); ++e) {
            double& value = P.values(e * lanes + l);
            sum += value;
            value = rint(sum / singleRounding) * singleRounding - roundedSum;
            roundedSum += value;
          }
        }
      });
}

void setRowSums(const Sparse& A, int lane, const Array<const double>& sums) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  Kokkos::parallel_for(
      "KForm::setRowSums", items(A.rows), KOKKOS_LAMBDA(int i) {
        double others = 0;
        double* diagonal = nullptr;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (A.columns(e) == i) {
            diagonal = &A.values(e * lanes + lane);
          } else {
            others += A.values(e * lanes + lane);
          }
        }
        if (diagonal != nullptr && *diagonal > 0 && sums(i) > others) *diagonal = sums(i) - others;
      });
}

int zeroSmall(const Array<double>& diagonal, const Array<const double>& reference, double share,
              const Array<const double>& bounds, double accuracy) {
  int negatives = 0;
  Kokkos::parallel_reduce(
      "KForm::zeroSmall", items(static_cast<int>(diagonal.size())),
      KOKKOS_LAMBDA(int u, int& count) {
        if (diagonal(u) < -larger(accuracy * reference(u), share * bounds(u))) {
          ++count;
        } else if (diagonal(u) <= share * bounds(u)) {
          diagonal(u) = 0;
        }
      },
      negatives);
  return negatives;
}

}  // namespace KForm::Details::Kernels
