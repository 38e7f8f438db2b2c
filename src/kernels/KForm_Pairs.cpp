#include "kernels/KForm_Pairs.hpp"

#include "kernels/KForm_Loops.hpp"
#include "kernels/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

using Pair = Pack<2>;

KOKKOS_FORCEINLINE_FUNCTION Pair timesI(const Pair& z) { return {{-z.lane[1], z.lane[0]}}; }

KOKKOS_FORCEINLINE_FUNCTION Pair rowTimesPairs(const Sparse& A, int i, const double* x) {
  Pair sum;
  for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e)
    sum += A.values(e) * Pair::load(x, A.columns(e));
  return sum;
}

/// So many vectors share a pass over the one that they are added to.
constexpr int termsInPass = 4;

struct PairTerms {
  const double* vectors[termsInPass];
  double real[termsInPass];
  double imaginary[termsInPass];
};

}  // namespace

Sparse partOfRealForm(const Sparse& whole, int part, const Array<const int>& columns) {
  const int rows = whole.rows / 2;
  const auto counts = allocate<int>("offsets", rows + 1);
  // The zeros of K stay, since a high order reads its cells from the pattern.
  const auto isKept = KOKKOS_LAMBDA(int e) {
    return columns(whole.columns(e)) >= 0 && (part == 0 || whole.values(e) != 0);
  };
  Kokkos::parallel_for(
      "KForm::partOfRealForm::count", Range(0, rows), KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int e = whole.offsets(2 * i + part); e < whole.offsets(2 * i + part + 1); ++e)
          count += isKept(e) ? 1 : 0;
        counts(i) = count;
      });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::partOfRealForm::fill", Range(0, rows), KOKKOS_LAMBDA(int i) {
        int next = result.offsets(i);
        for (int e = whole.offsets(2 * i + part); e < whole.offsets(2 * i + part + 1); ++e) {
          if (!isKept(e)) continue;
          result.columns(next) = columns(whole.columns(e));
          result.values(next++) = whole.values(e);
        }
      });
  return result;
}

void applyPairs(const Sparse& K, const Sparse& B, const Array<const double>& x, const Array<double>& y,
                double alpha, double beta) {
  forEachRow(
      "KForm::applyPairs", K.rows, KOKKOS_LAMBDA(int i) {
        Pair byReal;
        Pair byImaginary;
        const int begin = K.offsets(i);
        const int length = K.offsets(i + 1) - begin;
        // Rows of the same length nearly always have the same columns, and then share one pass over x.
        const int shift = B.offsets(i) - begin;
        bool isAlike = B.offsets(i + 1) - B.offsets(i) == length;
        for (int e = begin; isAlike && e < begin + length; ++e) {
          const Pair value = Pair::load(x.data(), K.columns(e));
          byReal += K.values(e) * value;
          byImaginary += B.values(e + shift) * value;
          isAlike = B.columns(e + shift) == K.columns(e);
        }
        if (!isAlike) {
          byReal = rowTimesPairs(K, i, x.data());
          byImaginary = rowTimesPairs(B, i, x.data());
        }
        Pair sum = alpha * (byReal + timesI(byImaginary));
        if (beta != 0) sum += beta * Pair::load(y.data(), i);
        sum.store(y.data(), i);
      });
}

int countIndefiniteRows(const Sparse& A, const Array<const double>& diagonal,
                        const Array<const double>& scales) {
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::countIndefiniteRows", Range(0, A.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        const auto raised = [&](int j) {
          return diagonal(j) + largestRounding * (fabs(diagonal(j)) + fabs(scales(j)));
        };
        bool isDefinite = raised(i) >= 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1) && isDefinite; ++e)
          isDefinite = fabs(A.values(e)) <= sqrt(raised(i)) * sqrt(fabs(raised(A.columns(e))));
        sum += isDefinite ? 0 : 1;
      },
      count);
  return count;
}

void makeNegativeRowsDominant(const Sparse& A) {
  Kokkos::parallel_for(
      "KForm::makeNegativeRowsDominant", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        double norm = 0;
        int negative = -1;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          norm += fabs(A.values(e));
          if (A.columns(e) == i && A.values(e) < 0) negative = e;
        }
        if (negative >= 0) A.values(negative) = norm;
      });
}

Array<double> inversePhases(const Array<const double>& real, const Array<const double>& imaginary) {
  auto pairs = allocate<double>("phases", 2 * real.size());
  Kokkos::parallel_for(
      "KForm::inversePhases", Range(0, static_cast<int>(real.size())), KOKKOS_LAMBDA(int i) {
        const double size = hypot(real(i), imaginary(i));
        (size > 0 ? Pair{{real(i) / size, -imaginary(i) / size}} : Pair()).store(pairs.data(), i);
      });
  return pairs;
}

void rotate(const Array<const double>& pairs, const Array<double>& real, const Array<double>& imaginary) {
  const bool isComplex = imaginary.size() > 0;
  Kokkos::parallel_for(
      "KForm::rotate", Range(0, static_cast<int>(real.size())), KOKKOS_LAMBDA(int i) {
        const Pair factor = Pair::load(pairs.data(), i);
        const Pair product = real(i) * factor + (isComplex ? imaginary(i) : 0) * timesI(factor);
        real(i) = product.lane[0];
        if (isComplex) imaginary(i) = product.lane[1];
      });
}

std::pair<std::complex<double>, std::complex<double>> innerProducts(const Array<const double>& v,
                                                                    const Array<const double>& x,
                                                                    const Array<const double>& y) {
  const Blocks blocks = blocksFor(static_cast<int>(v.size() / 2), 256);
  const auto sums = allocate<double>("inner products", std::size_t{8} * blocks.count);
  forEachBlock(
      "KForm::innerProducts", blocks, KOKKOS_LAMBDA(int block) {
        // Each part of v, times both parts of x and of y.
        Pack<4> byReal;
        Pack<4> byImaginary;
        for (std::size_t i = 2 * blocks.begin(block), end = 2 * blocks.end(block); i < end; i += 2) {
          const Pack<4> others{{x(i), x(i + 1), y(i), y(i + 1)}};
          byReal += v(i) * others;
          byImaginary += v(i + 1) * others;
        }
        byReal.store(sums.data(), 2 * block);
        byImaginary.store(sums.data(), 2 * block + 1);
      });
  const auto all = toHost(sums);
  std::pair<std::complex<double>, std::complex<double>> result;
  for (const double* sum = all.data(); sum != all.data() + all.size(); sum += 8) {
    result.first += std::complex(sum[0] + sum[5], sum[1] - sum[4]);
    result.second += std::complex(sum[2] + sum[7], sum[3] - sum[6]);
  }
  return result;
}

void addCombination(const std::vector<std::complex<double>>& factors,
                    const std::vector<Array<double>>& vectors, const Array<double>& y) {
  for (std::size_t first = 0; first < factors.size(); first += termsInPass) {
    PairTerms terms{};
    for (std::size_t t = 0; t < termsInPass; ++t) {
      const bool isTerm = first + t < factors.size();
      terms.vectors[t] = vectors[isTerm ? first + t : first].data();
      terms.real[t] = isTerm ? factors[first + t].real() : 0;
      terms.imaginary[t] = isTerm ? factors[first + t].imag() : 0;
    }
    forEachRow(
        "KForm::addCombination", static_cast<int>(y.size() / 2), KOKKOS_LAMBDA(int i) {
          Pair byReal = Pair::load(y.data(), i);
          Pair byImaginary;
          for (int t = 0; t < termsInPass; ++t) {
            byReal += terms.real[t] * Pair::load(terms.vectors[t], i);
            byImaginary += terms.imaginary[t] * Pair::load(terms.vectors[t], i);
          }
          (byReal + timesI(byImaginary)).store(y.data(), i);
        });
  }
}

}  // namespace KForm::Details::Kernels
