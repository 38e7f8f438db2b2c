#include "cochain/KForm_AspectKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

struct EdgeVector {
  double x;
  double y;
  double z;

  KOKKOS_FUNCTION EdgeVector operator-(const EdgeVector& b) const { return {x - b.x, y - b.y, z - b.z}; }
  KOKKOS_FUNCTION double dot(const EdgeVector& b) const { return x * b.x + y * b.y + z * b.z; }
  KOKKOS_FUNCTION double squared() const { return dot(*this); }
  KOKKOS_FUNCTION EdgeVector cross(const EdgeVector& b) const {
    return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
  }
};

/// aspect^2 of a triangle or, below, a tetrahedron, or zero if aspect <= `least`. The arrows are the vectors
/// from one corner to the others.
KOKKOS_INLINE_FUNCTION double squaredAspect(const EdgeVector& a, const EdgeVector& b, double least) {
  const double aspect = larger(larger(a.squared(), b.squared()), (a - b).squared()) / fabs(a.cross(b).z);
  return aspect > least ? aspect * aspect : 0;
}

KOKKOS_INLINE_FUNCTION double squaredAspect(const EdgeVector& a, const EdgeVector& b, const EdgeVector& c,
                                            double least) {
  const double longest =
      larger(larger(larger(a.squared(), b.squared()), larger(c.squared(), (a - b).squared())),
             larger((a - c).squared(), (b - c).squared()));
  const EdgeVector base = a.cross(b);
  const double volume = base.dot(c) * base.dot(c);
  // aspect^2 = longest * widest / volume, and widest <= 0.75 longest^2. This bound settles most cells.
  if (0.75 * longest * longest * longest <= least * least * volume) return 0;
  const double widest = larger(larger(base.squared(), a.cross(c).squared()),
                               larger(b.cross(c).squared(), (b - a).cross(c - a).squared()));
  return longest * widest > least * least * volume ? longest * widest / volume : 0;
}

/// The *members* are a node's neighbours with a higher global index, up to the first `maxMembers`. Records
/// which pairs of members share an edge.
class UpperStar {
 public:
  static constexpr int maxMembers = 64;

  KOKKOS_FUNCTION UpperStar(const Sparse& above, const GlobalRows& lists, int node)
      : members_(above.columns.data() + above.offsets(node)),
        size_(above.offsets(node + 1) - above.offsets(node)) {
    if (size_ > maxMembers) size_ = maxMembers;
    const GlobalIndex* const names = lists.columns.data() + lists.offsets(node);
    // A hash table from global index to member. Members that lose their slot in a collision are flagged in
    // `displaced`, and compared one by one.
    constexpr unsigned tableSize = 251;
    unsigned char places[tableSize] = {};
    const auto slotOf = [](GlobalIndex name) { return static_cast<unsigned>(name) % tableSize; };
    for (int c = 0; c < size_; ++c) places[slotOf(names[c])] = c;
    std::uint64_t displaced = 0;
    for (int c = 0; c < size_; ++c) displaced |= std::uint64_t{places[slotOf(names[c])] != c ? 1U : 0U} << c;
    for (int b = 0; b < size_; ++b) {
      const int begin = lists.offsets(members_[b]);
      const int end = -larger(-lists.offsets(members_[b] + 1), -begin - maxMembers);
      std::uint64_t joined = 0;
      for (int e = begin; e < end; ++e) {
        const auto bitIfNamed = [&](int c) {
          return std::uint64_t{names[c] == lists.columns(e) ? 1U : 0U} << c;
        };
        joined |= bitIfNamed(places[slotOf(lists.columns(e))]);
        for (std::uint64_t cs = displaced; cs != 0; cs &= cs - 1) joined |= bitIfNamed(lowestBit(cs));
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
  std::uint64_t joined_[maxMembers];
};

}  // namespace

Sparse higherEnds(const Sparse& gradient, const Numbering& nodes) {
  const auto counts = allocate<int>("offsets", gradient.rows + 1);
  Kokkos::parallel_for(
      "KForm::higherEnds::count", items(gradient.rows),
      KOKKOS_LAMBDA(int i) { counts(i) = gradient.offsets(i + 1) - gradient.offsets(i) == 2 ? 1 : 0; });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::higherEnds::fill", items(gradient.rows), KOKKOS_LAMBDA(int i) {
        const int e = result.offsets(i);
        if (e == result.offsets(i + 1)) return;
        const int a = gradient.columns(gradient.offsets(i));
        const int b = gradient.columns(gradient.offsets(i) + 1);
        result.columns(e) = nodes.global(a) < nodes.global(b) ? a : b;
        result.values(e) = static_cast<double>(larger(nodes.global(a), nodes.global(b)));
      });
  return result;
}

Array<double> largestAspectRatios(const Sparse& above, const GlobalRows& lists, const Field& points,
                                  const Periods& periods, double least) {
  const auto width = static_cast<std::size_t>(points.width);
  auto worst = filled("worst aspects", points.values.size() / width, 0.0);
  forEachRow(
      "KForm::largestAspectRatios", above.rows, KOKKOS_LAMBDA(int a) {
        const UpperStar star(above, lists, a);
        const auto arrowTo = [&](int b) {
          const auto along = [&](int axis) {
            return periods.difference(axis, points.values(star.member(b) * width + axis),
                                      points.values(a * width + axis));
          };
          return EdgeVector{along(0), along(1), width == 3 ? along(2) : 0};
        };
        // The host caches the arrows. A GPU would reserve the table for each thread, so it recomputes them.
        EdgeVector table[runsOnHost ? UpperStar::maxMembers : 1];
        for (int b = 0; runsOnHost && b < star.size(); ++b) table[b] = arrowTo(b);
        const auto to = [&](int b) { return runsOnHost ? table[b] : arrowTo(b); };
        const auto note = [&](double square, int b, int c, int d) {
          if (square == 0) return;
          lowerShared(worst(a), -square);
          lowerShared(worst(star.member(b)), -square);
          lowerShared(worst(star.member(c)), -square);
          lowerShared(worst(star.member(d)), -square);
        };
        for (int b = 0; b < star.size(); ++b) {
          for (std::uint64_t cs = star.joined(b); cs != 0; cs &= cs - 1) {
            const int c = lowestBit(cs);
            if (width == 2) note(squaredAspect(to(b), to(c), least), b, c, c);
            for (std::uint64_t ds = width == 3 ? star.joined(b) & star.joined(c) : 0; ds != 0; ds &= ds - 1)
              note(squaredAspect(to(b), to(c), to(lowestBit(ds)), least), b, c, lowestBit(ds));
          }
        }
      });
  return worst;
}

Array<double> edgeLengths(const Sparse& gradient, const Field& points) {
  auto lengths = filled("edge lengths", gradient.rows, 0.0);
  const auto width = static_cast<std::size_t>(points.width);
  Kokkos::parallel_for(
      "KForm::edgeLengths", items(gradient.rows), KOKKOS_LAMBDA(int i) {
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
