#include "methods/ksa/KForm_CandidateKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "base/KForm_Teams.hpp"
#include "precision/KForm_Rounding.hpp"
#include "precision/KForm_SemiDefinite.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The candidates on one aggregate's rows, which are orthogonalised in place.
struct AggregateBlock {
  const Team& team;
  const int* rows;
  int size;
  double* values;
  std::size_t width;

  KOKKOS_FUNCTION double& at(int member, int column) const { return values[rows[member] * width + column]; }

  KOKKOS_FUNCTION double dot(int a, int b) const {
    return sumOf(team, size, [&](int m) { return at(m, a) * at(m, b); });
  }

  /// column(to) = kept * column(to) + factor * column(from).
  KOKKOS_FUNCTION void combine(int to, double kept, int from, double factor) const {
    together(team, 0, size, [&](int m) { at(m, to) = kept * at(m, to) + factor * at(m, from); });
  }

  /// QR factorisation by modified Gram-Schmidt, which skips dependent columns. Q overwrites the first
  /// columns. R is width by width, stored by rows, and must be zero on entry. Returns the rank.
  KOKKOS_FUNCTION int factorise(double* R) const {
    const int count = static_cast<int>(width);
    double largest = 0;
    for (int c = 0; c < count; ++c) largest = larger(largest, dot(c, c));
    int rank = 0;
    for (int c = 0; c < count; ++c) {
      // Orthogonalise twice, because one pass leaves a nearly dependent candidate far from orthogonal.
      for (int step = 0; step < 2 * rank; ++step) {
        const double share = dot(step % rank, c);
        combine(c, 1, step % rank, -share);
        once(team, [&] { R[step % rank * count + c] += share; });
      }
      const double squares = dot(c, c);
      if (squares <= importedRounding * importedRounding * largest) continue;
      once(team, [&] { R[rank * count + c] = sqrt(squares); });
      combine(rank++, 0, c, 1 / sqrt(squares));
    }
    return rank;
  }
};

/// A row for each unknown, with a one in the column of its aggregate. Unknowns in no aggregate share an extra
/// last column.
Sparse membership(const Aggregates& aggregates) {
  const int rows = static_cast<int>(aggregates.ofNode.size());
  const auto columns = allocate<int>("columns", rows);
  Kokkos::parallel_for(
      "KForm::membership", items(rows), KOKKOS_LAMBDA(int i) {
        columns(i) = aggregates.ofNode(i) < 0 ? aggregates.count : aggregates.ofNode(i);
      });
  return selection(columns);
}

Sparse tentativeFrom(const Aggregates& aggregates, const Field& bases, const Array<const int>& firsts) {
  const int rows = static_cast<int>(aggregates.ofNode.size());
  const auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::count", items(rows), KOKKOS_LAMBDA(int i) {
        const int a = aggregates.ofNode(i);
        counts(i) = a < 0 ? 0 : firsts(a + 1) - firsts(a);
      });
  auto T = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::fill", items(rows), KOKKOS_LAMBDA(int i) {
        for (int e = T.offsets(i), c = 0; e < T.offsets(i + 1); ++e, ++c) {
          T.columns(e) = firsts(aggregates.ofNode(i)) + c;
          T.values(e) = bases.values(static_cast<std::size_t>(i) * bases.width + c);
        }
      });
  return T;
}

/// A lower triangle, row after row.
struct PackedTriangle {
  double* values;

  KOKKOS_FUNCTION static int size(int n) { return n * (n + 1) / 2; }
  KOKKOS_FUNCTION double& operator()(int i, int j) const { return values[size(i) + j]; }
};

/// Calls the function with the number of candidates as a compile-time constant if it is 3 or 6. Otherwise the
/// constant is 0, and the loops read the number at run time.
template <class Function>
void withCandidateCount(int count, const Function& function) {
  if (count == 3) return function(std::integral_constant<int, 3>());
  if (count == 6) return function(std::integral_constant<int, 6>());
  function(std::integral_constant<int, 0>());
}

template <int Width>
void factoriseGrams(const Sparse& pattern, const Field& coarse, double* factors) {
  forEachRow(
      "KForm::gramFactors", pattern.rows, KOKKOS_LAMBDA(int i) {
        const int n = Width > 0 ? Width : coarse.width;
        double entries[maxCandidates * (maxCandidates + 1) / 2];
        const int size = PackedTriangle::size(n);
        const PackedTriangle G{entries};
        for (int k = 0; k < size; ++k) entries[k] = 0;
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1); ++e) {
          const double* B = &coarse.values(static_cast<std::size_t>(pattern.columns(e)) * n);
          for (int a = 0; a < n; ++a) {
            for (int b = 0; b <= a; ++b) G(a, b) += B[a] * B[b];
          }
        }
        factoriseSemiDefinite<maxCandidates>(G, n);
        for (int k = 0; k < size; ++k) factors[static_cast<std::size_t>(i) * size + k] = entries[k];
      });
}

template <int Width>
void keepCandidatesOfWidth(const Sparse& pattern, const Field& coarse, double* factors, double* values) {
  forEachRow(
      "KForm::projectOffCandidates", pattern.rows, KOKKOS_LAMBDA(int i) {
        const int n = Width > 0 ? Width : coarse.width;
        const auto candidatesAt = [&](int e) {
          return coarse.values.data() + static_cast<std::size_t>(pattern.columns(e)) * n;
        };
        const int begin = pattern.offsets(i);
        const int end = pattern.offsets(i + 1);
        double change[Width > 0 ? Width : maxCandidates] = {};
        for (int e = begin; e < end; ++e) {
          for (int a = 0; a < n; ++a) change[a] += values[e] * candidatesAt(e)[a];
        }
        substitute(PackedTriangle{factors + static_cast<std::size_t>(i) * PackedTriangle::size(n)}, change,
                   n);
        for (int e = begin; e < end; ++e) {
          double sum = 0;
          for (int a = 0; a < n; ++a) sum += change[a] * candidatesAt(e)[a];
          values[e] -= sum;
        }
      });
}

}  // namespace

Aggregates aggregatesOfUnknowns(const Aggregates& ofNodes, const Array<const int>& nodeOfUnknown) {
  Aggregates result{ofNodes.count, allocate<int>("aggregates", nodeOfUnknown.size())};
  Kokkos::parallel_for(
      "KForm::aggregatesOfUnknowns", items(static_cast<int>(nodeOfUnknown.size())),
      KOKKOS_LAMBDA(int u) { result.ofNode(u) = ofNodes.ofNode(nodeOfUnknown(u)); });
  return result;
}

Fit fitCandidates(const Context& context, const Aggregates& aggregates, const Field& candidates) {
  const auto width = static_cast<std::size_t>(candidates.width);
  const Sparse members = transpose(context, membership(aggregates), aggregates.count + 1);
  const Field bases{candidates.width, converted<double, double>("bases", candidates.values)};
  const auto R = filled("coefficients", aggregates.count * width * width, 0.0);
  const auto firsts = allocate<int>("first columns", aggregates.count + 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::factorise", teams(context, aggregates.count), KOKKOS_LAMBDA(const Team& team) {
        const int a = team.league_rank();
        const AggregateBlock block{team, members.columns.data() + members.offsets(a),
                                   members.offsets(a + 1) - members.offsets(a), bases.values.data(), width};
        const int rank = block.factorise(R.data() + a * width * width);
        once(team, [&] { firsts(a) = rank; });
      });
  const int columns = countsToOffsets(firsts);
  Fit fit{tentativeFrom(aggregates, bases, firsts),
          {candidates.width, allocate<double>("candidates", columns * width)},
          allocate<int>("aggregate of column", columns),
          firsts};
  Kokkos::parallel_for(
      "KForm::fitCandidates::coarse", items(aggregates.count), KOKKOS_LAMBDA(int a) {
        for (int j = firsts(a); j < firsts(a + 1); ++j) {
          fit.aggregateOfColumn(j) = a;
          for (std::size_t c = 0; c < width; ++c)
            fit.coarse.values(j * width + c) = R((a * width + j - firsts(a)) * width + c);
        }
      });
  return fit;
}

GlobalRows onWiderPattern(const Sparse& T, const Sparse& reach, const Array<const int>& aggregateOfRow,
                          const Array<const double>& firsts, const Array<const double>& counts) {
  const auto lengths = allocate<int>("offsets", T.rows + 1);
  Kokkos::parallel_for(
      "KForm::onWiderPattern::count", items(T.rows), KOKKOS_LAMBDA(int i) {
        double length = 0;
        for (int e = reach.offsets(i); e < reach.offsets(i + 1); ++e) length += counts(reach.columns(e));
        lengths(i) = static_cast<int>(length);
      });
  auto result = GlobalRows::fromCounts(lengths, 1);
  Kokkos::parallel_for(
      "KForm::onWiderPattern::fill", items(T.rows), KOKKOS_LAMBDA(int i) {
        for (int e = reach.offsets(i), next = result.offsets(i); e < reach.offsets(i + 1); ++e) {
          const int a = reach.columns(e);
          for (int c = 0, count = static_cast<int>(counts(a)); c < count; ++c, ++next) {
            result.columns(next) = static_cast<GlobalIndex>(firsts(a)) + c;
            result.values(next) = a == aggregateOfRow(i) ? T.values(T.offsets(i) + c) : 0;
          }
        }
      });
  return result;
}

Array<double> gramFactors(const Sparse& pattern, const Field& coarse) {
  auto factors = allocate<double>(
      "Gram factors", static_cast<std::size_t>(pattern.rows) * PackedTriangle::size(coarse.width));
  withCandidateCount(coarse.width, [&](auto n) { factoriseGrams<n()>(pattern, coarse, factors.data()); });
  return factors;
}

void projectOffCandidates(const Sparse& pattern, const Field& coarse, const Array<double>& factors,
                          const Array<double>& values) {
  withCandidateCount(coarse.width, [&](auto n) {
    keepCandidatesOfWidth<n()>(pattern, coarse, factors.data(), values.data());
  });
}

Field appended(const Field& field, const Array<const double>& component) {
  const auto width = static_cast<std::size_t>(field.width);
  Field result{field.width + 1, allocate<double>("field", component.size() * (width + 1))};
  Kokkos::parallel_for(
      "KForm::appended", items(static_cast<int>(component.size())), KOKKOS_LAMBDA(int i) {
        for (std::size_t c = 0; c < width; ++c)
          result.values(i * (width + 1) + c) = field.values(i * width + c);
        result.values(i * (width + 1) + width) = component(i);
      });
  return result;
}

}  // namespace KForm::Details::Kernels
