#include "modes/KForm_BlockKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

// A *tile* of 3 by 4 packs of sums fits into AVX2's registers, beside the values that it is made from.
constexpr int tileHeight = 3;
constexpr int tileWidth = 4;
constexpr int tileLanes = 4;

#if defined(__GNUC__) && !defined(KOKKOS_ENABLE_CUDA) && !defined(KOKKOS_ENABLE_HIP) && \
    !defined(KOKKOS_ENABLE_SYCL)
/// A Pack as one of the compiler's own vectors. On a plain Pack, g++ would vectorise the loop around the
/// tile, which is several times slower.
struct TilePack {
  using Lanes =
      double __attribute__((vector_size(tileLanes * sizeof(double)), aligned(sizeof(double)), may_alias));
  Lanes lane = {};

  KOKKOS_FORCEINLINE_FUNCTION static TilePack load(const double* values, int i) {
    return {reinterpret_cast<const Lanes*>(values)[i]};
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(double* values, int i) const {
    reinterpret_cast<Lanes*>(values)[i] = lane;
  }
  KOKKOS_FORCEINLINE_FUNCTION void operator+=(const TilePack& other) { lane += other.lane; }
  KOKKOS_FORCEINLINE_FUNCTION TilePack operator*(const TilePack& other) const { return {lane * other.lane}; }
  KOKKOS_FORCEINLINE_FUNCTION friend TilePack operator*(double factor, const TilePack& pack) {
    return {factor * pack.lane};
  }
};
#else
using TilePack = Pack<tileLanes>;
#endif

/// So many rows of all columns stay in the cache while the tiles read them.
constexpr int cachedRows = 512;

KOKKOS_FORCEINLINE_FUNCTION int atMost(int value, int most) { return value < most ? value : most; }

/// Column j, or the last one. A tile that juts out repeats that column, and drops the surplus sums.
KOKKOS_FORCEINLINE_FUNCTION const double* columnOrLast(const Columns& A, int j) {
  return A.data() + A.stride(1) * atMost(j, A.extent_int(1) - 1);
}

/// Adds the given rows' part of the tile of A^T B whose first entry is (p, q).
KOKKOS_FORCEINLINE_FUNCTION void addTileOfProducts(const Columns& A, int p, const Columns& B, int q,
                                                   int begin, int end, double* products) {
  const double* a[tileHeight];
  const double* b[tileWidth];
  for (int u = 0; u < tileHeight; ++u) a[u] = columnOrLast(A, p + u) + begin;
  for (int v = 0; v < tileWidth; ++v) b[v] = columnOrLast(B, q + v) + begin;
  TilePack sums[tileHeight][tileWidth];
  const int packs = (end - begin) / tileLanes;
  // Between them, the tiles fetch the next rows of all columns.
  const int ahead = atMost(cachedRows, A.extent_int(0) - end);
  const double* nextOfA = columnOrLast(A, p + q / tileWidth % tileHeight) + begin + ahead;
  const double* nextOfB = columnOrLast(B, q + p / tileHeight % tileWidth) + begin + ahead;
  for (int i = 0; i < packs; ++i) {
    prefetch(nextOfA + i * tileLanes);
    prefetch(nextOfB + i * tileLanes);
    for (int v = 0; v < tileWidth; ++v) {
      for (int u = 0; u < tileHeight; ++u) sums[u][v] += TilePack::load(a[u], i) * TilePack::load(b[v], i);
    }
  }
  double lanes[tileHeight * tileWidth * tileLanes];
  for (int u = 0; u < tileHeight; ++u) {
    for (int v = 0; v < tileWidth; ++v) sums[u][v].store(lanes, u * tileWidth + v);
  }
  for (int v = 0; v < atMost(tileWidth, B.extent_int(1) - q); ++v) {
    for (int u = 0; u < atMost(tileHeight, A.extent_int(1) - p); ++u) {
      double sum = Pack<tileLanes>::load(lanes, u * tileWidth + v).folded<1>().lane[0];
      for (int i = packs * tileLanes; i < end - begin; ++i) sum += a[u][i] * b[v][i];
      products[p + u + (q + v) * A.extent(1)] += sum;
    }
  }
}

/// Sets the tile of Y = A C + beta Y whose first entry is (row, q).
KOKKOS_FORCEINLINE_FUNCTION void setTileOfCombinations(const Columns& A, const Columns& C, double beta,
                                                       const WritableColumns& Y, int row, int q) {
  // The processor cannot follow as many streams as A has columns.
  constexpr int rowsAhead = 48;
  const int ahead = atMost(rowsAhead + 2 * q, A.extent_int(0) - 1 - row);
  const double* c[tileWidth];
  for (int v = 0; v < tileWidth; ++v) c[v] = columnOrLast(C, q + v);
  TilePack sums[tileHeight][tileWidth];
  for (int k = 0; k < A.extent_int(1); ++k) {
    const double* a = A.data() + A.stride(1) * k + row;
    prefetch(a + ahead);
    for (int v = 0; v < tileWidth; ++v) {
      for (int u = 0; u < tileHeight; ++u) sums[u][v] += c[v][k] * TilePack::load(a, u);
    }
  }
  double lanes[tileHeight * tileWidth * tileLanes];
  for (int v = 0; v < tileWidth; ++v) {
    for (int u = 0; u < tileHeight; ++u) sums[u][v].store(lanes, v * tileHeight + u);
  }
  for (int v = 0; v < atMost(tileWidth, Y.extent_int(1) - q); ++v) {
    double* y = &Y(row, q + v);
    for (int u = 0; u < tileHeight; ++u) {
      TilePack sum = TilePack::load(lanes, v * tileHeight + u);
      if (beta != 0) sum += beta * TilePack::load(y, u);
      sum.store(y, u);
    }
  }
}

template <int Width>
void applyToRecordsOf(const Sparse& A, const Array<const double>& x, double alpha, double beta,
                      const WritableColumns& Y) {
  forEachRow(
      "KForm::applyToRecords", A.rows, KOKKOS_LAMBDA(int i) {
        constexpr int packs = Width / tileLanes;
        TilePack sums[packs];
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const double* record = x.data() + static_cast<std::size_t>(A.columns(e)) * Width;
          for (int u = 0; u < packs; ++u) sums[u] += A.values(e) * TilePack::load(record, u);
        }
        double lanes[Width];
        for (int u = 0; u < packs; ++u) (alpha * sums[u]).store(lanes, u);
        for (int l = 0; l < Y.extent_int(1); ++l) Y(i, l) = beta == 0 ? lanes[l] : lanes[l] + beta * Y(i, l);
      });
}

}  // namespace

std::vector<double> tiledInnerProducts(const Columns& A, const Columns& B) {
  const std::size_t size = A.extent(1) * B.extent(1);
  const Blocks blocks = threadBlocks(A.extent_int(0));
  const auto ofBlocks = filled("inner products", size * blocks.count, 0.0);
  forEachBlock(
      "KForm::tiledInnerProducts", blocks, KOKKOS_LAMBDA(int block) {
        for (int begin = blocks.begin(block); begin < blocks.end(block); begin += cachedRows) {
          const int end = atMost(begin + cachedRows, blocks.end(block));
          for (int q = 0; q < B.extent_int(1); q += tileWidth) {
            for (int p = 0; p < A.extent_int(1); p += tileHeight)
              addTileOfProducts(A, p, B, q, begin, end, ofBlocks.data() + size * block);
          }
        }
      });
  auto products = toHost(ofBlocks);
  for (std::size_t e = size; e < products.size(); ++e) products[e % size] += products[e];
  products.resize(size);
  return products;
}

void tiledCombinations(const Columns& A, const Columns& C, double beta, const WritableColumns& Y) {
  constexpr int tileRows = tileHeight * tileLanes;
  const int tiles = Y.extent_int(0) / tileRows;
  forEachRow(
      "KForm::tiledCombinations", tiles, KOKKOS_LAMBDA(int tile) {
        for (int q = 0; q < Y.extent_int(1); q += tileWidth)
          setTileOfCombinations(A, C, beta, Y, tile * tileRows, q);
      });
  Kokkos::parallel_for(
      "KForm::tiledCombinations::rest", items(Y.extent_int(1)), KOKKOS_LAMBDA(int j) {
        for (int i = tiles * tileRows; i < Y.extent_int(0); ++i) {
          double sum = beta == 0 ? 0 : beta * Y(i, j);
          for (int k = 0; k < A.extent_int(1); ++k) sum += A(i, k) * C(k, j);
          Y(i, j) = sum;
        }
      });
}

void applyToRecords(const Sparse& A, const Array<const double>& x, int width, double alpha, double beta,
                    const WritableColumns& Y) {
  if (width == 4) return applyToRecordsOf<4>(A, x, alpha, beta, Y);
  applyToRecordsOf<8>(A, x, alpha, beta, Y);
}

void setSum(double alpha, const Array<const double>& x, double beta, const Array<const double>& y,
            const Array<double>& z) {
  forEachRow(
      "KForm::setSum", static_cast<int>(z.size()),
      KOKKOS_LAMBDA(int i) { z(i) = (alpha == 0 ? 0 : alpha * x(i)) + (beta == 0 ? 0 : beta * y(i)); });
}

Array<double> timesImaginaryUnit(const Array<const double>& x) {
  auto result = allocate<double>("turned vector", x.size());
  Kokkos::parallel_for(
      "KForm::timesImaginaryUnit", items(static_cast<int>(x.size())),
      KOKKOS_LAMBDA(int i) { result(i) = i % 2 == 0 ? -x(i + 1) : x(i - 1); });
  return result;
}

}  // namespace KForm::Details::Kernels
