#include "base/KForm_Teams.hpp"
#include "smoothing/patch/KForm_ComplexPatchKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// Overwrites y with (L L^T)^-1 y, by substitution.
template <class Value>
KOKKOS_FORCEINLINE_FUNCTION void solveOnPatch(const Solo& team, const PatchFactor<const Value>& factor,
                                              int size, double* y) {
  for (int place = 0; place < size; ++place) {
    const auto row = factor.row(place);
    const double* const earlier = y + row.first;
    const double known = sumOf(team, place - row.first, [&](int j) { return row.values[j] * earlier[j]; });
    y[place] = (y[place] - known) * row[place];
  }
  for (int place = size - 1; place >= 0; --place) {
    const auto row = factor.row(place);
    const double value = y[place] *= row[place];
    for (int j = row.first; j < place; ++j) y[j] -= row[j] * value;
  }
}

/// The same solve by a team, band by band, with four barriers for each band. y has room for 2 * size values.
template <class Value>
KOKKOS_FORCEINLINE_FUNCTION void solveOnPatch(const Team& team, const PatchFactor<const Value>& factor,
                                              int size, double* y) {
  double* const z = y + size;  // L^-1 y.
  for (int begin = 0; begin < size; begin += bandWidth) {
    const int end = endOfBand(begin, size);
    together(team, begin, end, [&](int i) {
      const auto row = factor.row(i);
      y[i] -= sumOf(begin - row.first, [&](int j) { return row.values[j] * z[row.first + j]; });
    });
    together(team, begin, end, [&](int i) {
      const auto row = factor.row(i);
      z[i] = sumOf(i + 1 - begin, [&](int j) { return row[begin + j] * y[begin + j]; });
    });
  }
  for (int end = size; end > 0;) {
    const int begin = (end - 1) / bandWidth * bandWidth;
    together(team, begin, end,
             [&](int j) { y[j] = sumOf(end - j, [&](int i) { return factor.row(j + i)[j] * z[j + i]; }); });
    together(team, 0, begin, [&](int j) {
      z[j] -= sumOf(end - begin, [&](int i) {
        const auto row = factor.row(begin + i);
        return j < row.first ? 0 : row[j] * y[begin + i];
      });
    });
    end = begin;
  }
}

template <bool IsComplex>
struct ChunkRelaxation {
  PatchFactors factors;
  Array<const int> chunks;
  int chunkSize;
  bool isBackward;
  Sparse A;
  Array<const double> b;
  Array<double> x;

  /// Starts to load the row of A that comes a few members later.
  KOKKOS_FORCEINLINE_FUNCTION void prefetchAfter(int member, int end) const {
    constexpr int lead = 3;
    constexpr int columnsInALine = 16;
    constexpr std::ptrdiff_t lanes = IsComplex ? 2 : 1;
    const int coming = factors.members(member + lead < end ? member + lead : member);
    for (int e = A.offsets(coming), last = A.offsets(coming + 1); e < last; e += columnsInALine) {
      prefetch(A.columns.data() + e);
      for (int line = 0; line < 2 * lanes; ++line)
        prefetch(A.values.data() + lanes * e + line * columnsInALine / 2);
    }
  }

  template <class Member, class Value>
  KOKKOS_FORCEINLINE_FUNCTION void relaxReal(const Member& team, int begin, int size, const Value* allFactors,
                                             double* y) const {
    together(team, 0, size, [&](int place) {
      prefetchAfter(begin + place, begin + size);
      const int i = factors.members(begin + place);
      const int* const columns = A.columns.data() + A.offsets(i);
      const double* const values = A.values.data() + A.offsets(i);
      y[place] =
          b(i) - sumOf(A.offsets(i + 1) - A.offsets(i), [&](int e) { return values[e] * x(columns[e]); });
    });
    solveOnPatch(team, PatchFactor<const Value>{allFactors + factors.starts(begin), &factors.starts(begin)},
                 size, y);
    together(team, 0, size, [&](int place) {
      const int column = factors.columns(begin + place);
      if (column >= 0) x(column) += factors.damping * y[place];
    });
  }

  template <class Member, class Value>
  KOKKOS_FORCEINLINE_FUNCTION void relaxComplex(const Member& team, int begin, int size,
                                                const Value* allFactors, double* y) const {
    together(team, 0, size, [&](int place) {
      prefetchAfter(begin + place, begin + size);
      const int i = factors.members(begin + place);
      Pair byReal;
      Pair byImaginary;
      for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
        const Pair entry = Pair::load(A.values.data(), e);
        const Pair value = Pair::load(x.data(), A.columns(e));
        byReal += entry.lane[0] * value;
        byImaginary += entry.lane[1] * value;
      }
      const Pair residual = Pair::load(b.data(), i) - (byReal + timesI(byImaginary));
      y[place] = residual.lane[0];
      y[size + place] = residual.lane[1];
    });
    const int* const starts = &factors.starts(begin);
    solveOnPatch(team,
                 ComplexPatchFactor<const Value>(allFactors + std::ptrdiff_t{2} * *starts, starts, size),
                 size, y);
    together(team, 0, size, [&](int place) {
      const int column = factors.columns(begin + place);
      if (column >= 0)
        (Pair::load(x.data(), column) + factors.damping * Pair{{y[place], y[size + place]}})
            .store(x.data(), column);
    });
  }

  template <class Member, class Value>
  KOKKOS_FORCEINLINE_FUNCTION void relax(const Member& team, int patch, const Value* allFactors,
                                         double* y) const {
    const int begin = factors.offsets(patch);
    const int size = factors.offsets(patch + 1) - begin;
    IsComplex ? relaxComplex(team, begin, size, allFactors, y) : relaxReal(team, begin, size, allFactors, y);
  }

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Member& team, int item, int /*block*/) const {
    const int first = chunks(item) * chunkSize;
    const int left = static_cast<int>(factors.offsets.size()) - 1 - first;
    const int count = left < chunkSize ? left : chunkSize;
    double* const y = factors.work.data() + std::size_t{2} * factors.offsets(first);
    for (int turn = 0; turn < count; ++turn) {
      const int patch = first + (isBackward ? count - 1 - turn : turn);
      factors.isSingle(patch) != 0 ? relax(team, patch, factors.singles.data(), y)
                                   : relax(team, patch, factors.doubles.data(), y);
    }
  }
};

}  // namespace

void relaxPatches(const Context& context, const PatchFactors& factors, const Array<const int>& chunks,
                  int chunkSize, bool isBackward, const Sparse& A, const Array<const double>& b,
                  const Array<double>& x) {
  const auto run = [&](const auto& relaxation) {
    forEachWithTeam(context, "KForm::relaxPatches", blocksFor(context, static_cast<int>(chunks.size()), 1),
                    relaxation);
  };
  isComplex(A.lanes) ? run(ChunkRelaxation<true>{factors, chunks, chunkSize, isBackward, A, b, x})
                     : run(ChunkRelaxation<false>{factors, chunks, chunkSize, isBackward, A, b, x});
}

}  // namespace KForm::Details::Kernels
