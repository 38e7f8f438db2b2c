#include "solvers/krylov/KForm_PairKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

/// So many vectors share a pass over the one that they are added to.
constexpr int termsInPass = 4;

struct PairTerms {
  const double* vectors[termsInPass];
  double real[termsInPass];
  double imaginary[termsInPass];
};

}  // namespace

std::vector<std::complex<double>> innerProducts(const Context& context,
                                                const std::vector<Array<double>>& vectors,
                                                const Array<const double>& x, const Array<const double>& y,
                                                Array<double>& work) {
  constexpr int width = 8;  // Each part of a vector, times both parts of x and of y.
  const std::size_t count = vectors.size();
  if (work.size() < width * count) work = allocate<double>("inner products", width * (2 * count + 16));
  for (std::size_t k = 0; k < count; ++k) {
    const double* const v = vectors[k].data();
    queueSumOverRows<width>(
        context, "KForm::innerProducts", static_cast<int>(x.size() / 2),
        KOKKOS_LAMBDA(int pair) {
          const std::size_t i = std::size_t{2} * pair;
          const Pack<4> others{{x(i), x(i + 1), y(i), y(i + 1)}};
          Pack<width> terms;
          (v[i] * others).store(terms.lane, 0);
          (v[i + 1] * others).store(terms.lane, 1);
          return terms;
        },
        slice(work, width * k, width * (k + 1)));
  }
  const auto sums = toHost(slice(work, 0, width * count));
  std::vector<std::complex<double>> products(2 * count);
  for (std::size_t k = 0; k < count; ++k) {
    const double* const sum = &sums[width * k];
    products[k] = {sum[0] + sum[5], sum[1] - sum[4]};
    products[count + k] = {sum[2] + sum[7], sum[3] - sum[6]};
  }
  return products;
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

std::array<double, 3> bilinearSums(const Context& context, const Array<const double>& x,
                                   const Array<const double>& y) {
  const auto sums = sumOverRows<4>(
      context, "KForm::bilinearSums", static_cast<int>(x.size() / 2), KOKKOS_LAMBDA(int i) {
        const Pair term = productOf<2>(Pair::load(x.data(), i), Pair::load(y.data(), i));
        return Pack<4>{{term.lane[0], term.lane[1], fabs(term.lane[0]), fabs(term.lane[1])}};
      });
  return {sums.lane[0], sums.lane[1], sums.lane[2] + sums.lane[3]};
}

void addToMultiple(const Array<const double>& a, const Array<const double>& b, std::complex<double> beta,
                   const Array<double>& y) {
  const Pair factor{{beta.real(), beta.imag()}};
  const bool subtracts = b.size() > 0;
  forEachRow(
      "KForm::addToMultiple", static_cast<int>(y.size() / 2), KOKKOS_LAMBDA(int i) {
        const Pair difference = Pair::load(a.data(), i) - (subtracts ? Pair::load(b.data(), i) : Pair());
        (difference + productOf<2>(factor, Pair::load(y.data(), i))).store(y.data(), i);
      });
}

void moveAlong(std::complex<double> alpha, const Array<const double>& p, const Array<const double>& Ap,
               const Array<double>& x, const Array<double>& r) {
  const Pair factor{{alpha.real(), alpha.imag()}};
  forEachRow(
      "KForm::moveAlong", static_cast<int>(x.size() / 2), KOKKOS_LAMBDA(int i) {
        (Pair::load(x.data(), i) + productOf<2>(factor, Pair::load(p.data(), i))).store(x.data(), i);
        (Pair::load(r.data(), i) - productOf<2>(factor, Pair::load(Ap.data(), i))).store(r.data(), i);
      });
}

}  // namespace KForm::Details::Kernels
