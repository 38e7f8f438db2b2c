#include "kernels/KForm_Candidates.hpp"

#include "kernels/KForm_Dense.hpp"
#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The candidates on one aggregate's rows, which are orthogonalised in place.
struct AggregateBlock {
  const int* begin;
  const int* end;
  double* values;
  std::size_t width;

  KOKKOS_FUNCTION double dot(int a, int b) const {
    double sum = 0;
    for (const int* i = begin; i != end; ++i) sum += values[*i * width + a] * values[*i * width + b];
    return sum;
  }

  /// Column `to` becomes factor times column `from` plus `kept` times itself.
  KOKKOS_FUNCTION void combine(int to, double kept, int from, double factor) const {
    for (const int* i = begin; i != end; ++i)
      values[*i * width + to] = kept * values[*i * width + to] + factor * values[*i * width + from];
  }

  /// Moves an orthonormal basis into the first columns, and returns its size. R gets the coefficients.
  KOKKOS_FUNCTION int factorise(double* R) const {
    const int count = static_cast<int>(width);
    double largest = 0;
    for (int c = 0; c < count; ++c) largest = larger(largest, dot(c, c));
    int rank = 0;
    for (int c = 0; c < count; ++c) {
      // Twice, because once leaves a nearly dependent candidate far from orthogonal.
      for (int step = 0; step < 2 * rank; ++step) {
        const double share = dot(step % rank, c);
        combine(c, 1, step % rank, -share);
        R[step % rank * count + c] += share;
      }
      const double squares = dot(c, c);
      if (squares <= 1e-20 * largest) continue;
      R[rank * count + c] = sqrt(squares);
      combine(rank++, 0, c, 1 / sqrt(squares));
    }
    return rank;
  }
};

/// A row for each unknown, with a one in the column of its aggregate.
Sparse membership(const Aggregates& aggregates) {
  const int rows = static_cast<int>(aggregates.ofNode.size());
  const auto columns = allocate<int>("columns", rows);
  Kokkos::parallel_for(
      "KForm::membership", Range(0, rows), KOKKOS_LAMBDA(int i) {
        columns(i) = aggregates.ofNode(i) < 0 ? aggregates.count : aggregates.ofNode(i);
      });
  return selection(columns);
}

Sparse tentativeFrom(const Aggregates& aggregates, const Field& bases, const Array<const int>& firsts) {
  const int rows = static_cast<int>(aggregates.ofNode.size());
  const auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::count", Range(0, rows), KOKKOS_LAMBDA(int i) {
        const int a = aggregates.ofNode(i);
        counts(i) = a < 0 ? 0 : firsts(a + 1) - firsts(a);
      });
  auto T = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::fill", Range(0, rows), KOKKOS_LAMBDA(int i) {
        for (int e = T.offsets(i), c = 0; e < T.offsets(i + 1); ++e, ++c) {
          T.columns(e) = firsts(aggregates.ofNode(i)) + c;
          T.values(e) = bases.values(static_cast<std::size_t>(i) * bases.width + c);
        }
      });
  return T;
}

/// `Width` is the number of candidates, or 0 if that is only known at run time.
template <int Width>
void keepCandidatesOfWidth(const Sparse& pattern, const Field& coarse, const Array<double>& values) {
  forEachRow(
      "KForm::keepCandidates", pattern.rows, KOKKOS_LAMBDA(int i) {
        const int n = Width > 0 ? Width : coarse.width;
        const auto candidatesAt = [&](int e) {
          return coarse.values.data() + static_cast<std::size_t>(pattern.columns(e)) * n;
        };
        double G[maxCandidates][maxCandidates];
        double change[maxCandidates];
        for (int a = 0; a < n; ++a) {
          change[a] = 0;
          for (int b = 0; b <= a; ++b) G[a][b] = 0;
        }
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1); ++e) {
          const double* B = candidatesAt(e);
          for (int a = 0; a < n; ++a) {
            change[a] += values(e) * B[a];
            for (int b = 0; b <= a; ++b) G[a][b] += B[a] * B[b];
          }
        }
        solveSemiDefinite(G, change, n);
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1); ++e) {
          double sum = 0;
          for (int a = 0; a < n; ++a) sum += change[a] * candidatesAt(e)[a];
          values(e) -= sum;
        }
      });
}

}  // namespace

Aggregates aggregatesOfUnknowns(const Aggregates& ofNodes, const Array<const int>& nodeOfUnknown) {
  Aggregates result{ofNodes.count, allocate<int>("aggregates", nodeOfUnknown.size())};
  Kokkos::parallel_for(
      "KForm::aggregatesOfUnknowns", Range(0, static_cast<int>(nodeOfUnknown.size())),
      KOKKOS_LAMBDA(int u) { result.ofNode(u) = ofNodes.ofNode(nodeOfUnknown(u)); });
  return result;
}

Fit fitCandidates(const Aggregates& aggregates, const Field& candidates) {
  const auto width = static_cast<std::size_t>(candidates.width);
  const Sparse members = transpose(membership(aggregates), aggregates.count + 1);
  const Field bases{candidates.width, converted<double, double>("bases", candidates.values)};
  const auto R = filled("coefficients", aggregates.count * width * width, 0.0);
  const auto firsts = allocate<int>("first columns", aggregates.count + 1);
  Kokkos::parallel_for(
      "KForm::fitCandidates::factorise", Range(0, aggregates.count), KOKKOS_LAMBDA(int a) {
        const AggregateBlock block{members.columns.data() + members.offsets(a),
                                   members.columns.data() + members.offsets(a + 1), bases.values.data(),
                                   width};
        firsts(a) = block.factorise(R.data() + a * width * width);
      });
  const int columns = countsToOffsets(firsts);
  Fit fit{tentativeFrom(aggregates, bases, firsts),
          {candidates.width, allocate<double>("candidates", columns * width)},
          allocate<int>("aggregate of column", columns)};
  Kokkos::parallel_for(
      "KForm::fitCandidates::coarse", Range(0, aggregates.count), KOKKOS_LAMBDA(int a) {
        for (int j = firsts(a); j < firsts(a + 1); ++j) {
          fit.aggregateOfColumn(j) = a;
          for (std::size_t c = 0; c < width; ++c)
            fit.coarse.values(j * width + c) = R((a * width + j - firsts(a)) * width + c);
        }
      });
  return fit;
}

void keepCandidates(const Sparse& pattern, const Field& coarse, const Array<double>& values) {
  if (coarse.width == 3) {
    keepCandidatesOfWidth<3>(pattern, coarse, values);
  } else if (coarse.width == 6) {
    keepCandidatesOfWidth<6>(pattern, coarse, values);
  } else {
    keepCandidatesOfWidth<0>(pattern, coarse, values);
  }
}

Field appended(const Field& field, const Array<const double>& component) {
  const auto width = static_cast<std::size_t>(field.width);
  Field result{field.width + 1, allocate<double>("field", component.size() * (width + 1))};
  Kokkos::parallel_for(
      "KForm::appended", Range(0, static_cast<int>(component.size())), KOKKOS_LAMBDA(int i) {
        for (std::size_t c = 0; c < width; ++c)
          result.values(i * (width + 1) + c) = field.values(i * width + c);
        result.values(i * (width + 1) + width) = component(i);
      });
  return result;
}

}  // namespace KForm::Details::Kernels
