#include "kernels/KForm_Aspects.hpp"

#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

struct Arrow {
  double x = 0;
  double y = 0;
  double z = 0;

  KOKKOS_FUNCTION Arrow operator-(const Arrow& b) const { return {x - b.x, y - b.y, z - b.z}; }
  KOKKOS_FUNCTION double dot(const Arrow& b) const { return x * b.x + y * b.y + z * b.z; }
  KOKKOS_FUNCTION double squared() const { return dot(*this); }
  KOKKOS_FUNCTION Arrow cross(const Arrow& b) const {
    return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
  }
};

/// The arrows lead from one corner to the others.
KOKKOS_INLINE_FUNCTION bool isThin(const Arrow& a, const Arrow& b, double aspect) {
  return larger(larger(a.squared(), b.squared()), (a - b).squared()) > aspect * fabs(a.cross(b).z);
}

KOKKOS_INLINE_FUNCTION bool isThin(const Arrow& a, const Arrow& b, const Arrow& c, double aspect) {
  const double longest =
      larger(larger(larger(a.squared(), b.squared()), larger(c.squared(), (a - b).squared())),
             larger((a - c).squared(), (b - c).squared()));
  const Arrow base = a.cross(b);
  const double volume = aspect * base.dot(c);
  if (longest * longest * longest <= volume * volume) return false;
  const double widest = larger(larger(base.squared(), a.cross(c).squared()),
                               larger(b.cross(c).squared(), (b - a).cross(c - a).squared()));
  return longest * widest > volume * volume;
}

/// The higher neighbours of one node, and which of them are joined.
class UpperStar {
 public:
  static constexpr int mostMembers = 64;

  KOKKOS_FUNCTION UpperStar(const Sparse& above, const GlobalRows& lists, int node)
      : members_(above.columns.data() + above.offsets(node)),
        size_(above.offsets(node + 1) - above.offsets(node)) {
    if (size_ > mostMembers) size_ = mostMembers;
    const GlobalIndex* const names = lists.columns.data() + lists.offsets(node);
    for (int b = 0; b < size_; ++b) {
      const int begin = lists.offsets(members_[b]);
      const int end = -larger(-lists.offsets(members_[b] + 1), -begin - mostMembers);
      std::uint64_t joined = 0;
      for (int c = 0; c < size_; ++c) {
        std::uint64_t isThere = 0;
        for (int e = begin; e < end; ++e) isThere |= lists.columns(e) == names[c] ? 1U : 0U;
        joined |= isThere << c;
      }
      joined_[b] = joined;
    }
  }

  KOKKOS_FUNCTION int size() const { return size_; }
  KOKKOS_FUNCTION int member(int b) const { return members_[b]; }
  /// A bit for each member that is a higher neighbour of member b.
  KOKKOS_FUNCTION std::uint64_t joined(int b) const { return joined_[b]; }

 private:
  const int* members_;
  int size_;
  std::uint64_t joined_[mostMembers];
};

KOKKOS_FORCEINLINE_FUNCTION int lowestBit(std::uint64_t bits) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

}  // namespace

Sparse higherEnds(const Sparse& gradient, const Numbering& nodes) {
  const auto counts = allocate<int>("offsets", gradient.rows + 1);
  Kokkos::parallel_for(
      "KForm::higherEnds::count", Range(0, gradient.rows),
      KOKKOS_LAMBDA(int i) { counts(i) = gradient.offsets(i + 1) - gradient.offsets(i) == 2 ? 1 : 0; });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::higherEnds::fill", Range(0, gradient.rows), KOKKOS_LAMBDA(int i) {
        const int e = result.offsets(i);
        if (e == result.offsets(i + 1)) return;
        const int a = gradient.columns(gradient.offsets(i));
        const int b = gradient.columns(gradient.offsets(i) + 1);
        result.columns(e) = nodes.global(a) < nodes.global(b) ? a : b;
        result.values(e) = static_cast<double>(larger(nodes.global(a), nodes.global(b)));
      });
  return result;
}

Array<double> nodesOfThinCells(const Sparse& above, const GlobalRows& lists, const Numbering& nodes,
                               const Field& points, const Periods& periods, double aspect) {
  auto flags = filled("nodes of thin cells", nodes.size(), 0.0);
  const auto width = static_cast<std::size_t>(points.width);
  forEachRow(
      "KForm::nodesOfThinCells", above.rows, KOKKOS_LAMBDA(int a) {
        const UpperStar star(above, lists, a);
        const auto to = [&](int b) {
          const auto along = [&](int axis) {
            return periods.difference(axis, points.values(star.member(b) * width + axis),
                                      points.values(a * width + axis));
          };
          return Arrow{along(0), along(1), width == 3 ? along(2) : 0};
        };
        std::uint64_t thin = 0;
        for (int b = 0; b < star.size(); ++b) {
          for (std::uint64_t cs = star.joined(b); cs != 0; cs &= cs - 1) {
            const int c = lowestBit(cs);
            const std::uint64_t both = std::uint64_t{1} << b | std::uint64_t{1} << c;
            if (width == 2 && isThin(to(b), to(c), aspect)) thin |= both;
            for (std::uint64_t ds = width == 3 ? star.joined(b) & star.joined(c) : 0; ds != 0; ds &= ds - 1) {
              if (isThin(to(b), to(c), to(lowestBit(ds)), aspect))
                thin |= both | std::uint64_t{1} << lowestBit(ds);
            }
          }
        }
        if (thin != 0) addShared(flags(a), 1.0);
        for (; thin != 0; thin &= thin - 1) addShared(flags(star.member(lowestBit(thin))), 1.0);
      });
  return flags;
}

Array<double> edgeLengths(const Sparse& gradient, const Field& points) {
  auto lengths = filled("edge lengths", gradient.rows, 0.0);
  const auto width = static_cast<std::size_t>(points.width);
  Kokkos::parallel_for(
      "KForm::edgeLengths", Range(0, gradient.rows), KOKKOS_LAMBDA(int i) {
        if (gradient.offsets(i) == gradient.offsets(i + 1)) return;
        const double* const from = &points.values(gradient.columns(gradient.offsets(i)) * width);
        const double* const to = &points.values(gradient.columns(gradient.offsets(i + 1) - 1) * width);
        double squares = 0;
        for (std::size_t axis = 0; axis < width; ++axis)
          squares += (to[axis] - from[axis]) * (to[axis] - from[axis]);
        lengths(i) = sqrt(squares);
      });
  return lengths;
}

}  // namespace KForm::Details::Kernels
