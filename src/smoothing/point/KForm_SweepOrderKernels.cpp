#include "smoothing/point/KForm_SweepOrderKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int windowRows = 512;
/// The numbers of colours and of length classes. Rows beyond either limit share the last colour or class.
constexpr int sweepColours = 32;
constexpr int sweepLengths = 16;

/// Orders the `size` rows from `begin` on by a counting sort. `keys` is scratch with a value for each of
/// them.
KOKKOS_INLINE_FUNCTION void orderWindow(const Sparse& A, int begin, int size, int blockEnd, short* keys,
                                        int* order) {
  const auto isAmongFirst = [&](int column, int count) {
    return static_cast<unsigned>(column - begin) < static_cast<unsigned>(count);
  };
  unsigned char colours[windowRows] = {};
  const auto colourOf = [&](int column) {
    return colours[static_cast<unsigned>(column - begin) % windowRows];
  };
  for (int r = 0; r < size; ++r) {
    std::uint64_t taken = 0;
    for (int e = A.offsets(begin + r), end = A.offsets(begin + r + 1); e < end; ++e)
      taken |= std::uint64_t{isAmongFirst(A.columns(e), r) ? 1U : 0U} << colourOf(A.columns(e));
    colours[r] = lowestBit(~taken | std::uint64_t{1} << (sweepColours - 1));
  }
  short starts[sweepColours * sweepLengths + 1] = {};

  for (int r = 0; r < size; ++r) {
    int later = 0;
    for (int e = A.offsets(begin + r), end = A.offsets(begin + r + 1); e < end; ++e) {
      const int j = A.columns(e);
      later += (static_cast<int>(isAmongFirst(j, size)) & static_cast<int>(colourOf(j) > colours[r])) |
               (static_cast<int>(j >= begin + size) & static_cast<int>(j < blockEnd));
    }
    const int turns = (later + 1) / 2;  // The sweeps take entries in pairs.
    keys[r] =
        static_cast<short>(colours[r] * sweepLengths + (turns < sweepLengths ? turns : sweepLengths - 1));
    ++starts[keys[r] + 1];
  }
  for (int key = 0; key < sweepColours * sweepLengths; ++key)
    starts[key + 1] = static_cast<short>(starts[key + 1] + starts[key]);
  for (int r = 0; r < size; ++r) order[begin + starts[keys[r]]++] = begin + r;
}

}  // namespace

Array<int> colouredOrder(const Sparse& A, Blocks blocks) {
  auto order = allocate<int>("order of the sweeps", A.rows);
  const auto keys = allocate<short>("keys of the order", A.rows);
  forEachBlock(
      "KForm::colouredOrder", blocks, KOKKOS_LAMBDA(int block) {
        const int end = blocks.end(block);
        for (int begin = blocks.begin(block); begin < end; begin += windowRows)
          orderWindow(A, begin, end - begin < windowRows ? end - begin : windowRows, end, &keys(begin),
                      order.data());
      });
  return order;
}

}  // namespace KForm::Details::Kernels
