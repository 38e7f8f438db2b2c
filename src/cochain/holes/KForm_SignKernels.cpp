#include "cochain/holes/KForm_SignKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "cochain/holes/KForm_Contrast.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The place of an end among the gradient's entries, or -1 if it is left out.
KOKKOS_FORCEINLINE_FUNCTION int entryOfEnd(const Sparse& gradient, const Array<const double>& descents,
                                           int edge, int kind) {
  const double* const descent = &descents(std::size_t{3} * edge);
  return descent[kind] < 0 ? -1 : gradient.offsets(edge) + ((descent[2] > 0 ? 1 : 0) ^ kind);
}

}  // namespace

Array<double> descentsOf(const Sparse& gradient, const Numbering& nodes, const Field& points,
                         const Array<const double>& isLeftOut) {
  auto descents = allocate<double>("descents", std::size_t{3} * gradient.rows);
  const auto width = static_cast<std::size_t>(points.width);
  forEachRow(
      "KForm::descentsOf", gradient.rows, KOKKOS_LAMBDA(int i) {
        double* const descent = &descents(std::size_t{3} * i);
        descent[0] = descent[1] = -1;
        descent[2] = 0;
        const int e = gradient.offsets(i);
        if (gradient.offsets(i + 1) != e + 2) return;
        const double up[3] = {1, M_SQRT1_2, M_LN2 * M_LN2};
        double rise = 0;
        double squares = 0;
        for (std::size_t axis = 0; axis < width; ++axis) {
          const double step = points.values(gradient.columns(e + 1) * width + axis) -
                              points.values(gradient.columns(e) * width + axis);
          rise += up[axis] * step;
          squares += step * step;
        }
        if (rise == 0) return;
        descent[2] = rise * fabs(rise) / squares;
        for (int kind = 0; kind < 2; ++kind) {
          const int node = gradient.columns(e + ((descent[2] > 0 ? 1 : 0) ^ kind));
          if (isLeftOut(node) == 0) descent[kind] = static_cast<double>(nodes.global(node));
        }
      });
  return descents;
}

Array<double> steepestEnds(const Sparse& A, const Array<const double>& diagonal,
                           const Array<const double>& descents) {
  // The key of an end is its node's index plus a quarter of its slope squared, which is below a half.
  const int edges = static_cast<int>(descents.size() / 3);
  const auto keys = allocate<double>("keys of the ends", std::size_t{2} * edges);
  forEachRow(
      "KForm::steepestEnds::keys", edges, KOKKOS_LAMBDA(int i) {
        const double* const own = &descents(std::size_t{3} * i);
        Pack<2>{{own[0] + fabs(own[2]) / 4, own[1] + fabs(own[2]) / 4}}.store(keys.data(), i);
      });
  auto flags = allocate<double>("steepest ends", std::size_t{2} * A.rows);
  forEachRow(
      "KForm::steepestEnds", A.rows, KOKKOS_LAMBDA(int i) {
        const double* const nodes = &descents(std::size_t{3} * i);
        const double soft = softShare * diagonal(i);
        const auto own = Pack<2>::load(keys.data(), i);
        const Pack<2> limit{{nodes[0] + 0.5, nodes[1] + 0.5}};
        // The product is positive for a key between `own` and `limit`: a steeper edge at the same node.
        // Branches would be mispredicted here, and take three times as long.
        Pack<2> most;
        for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
          const auto other = Pack<2>::load(keys.data(), fabs(A.values(e)) > soft ? A.columns(e) : i);
          const Pack<2> product = (other - own) * (limit - other);
          for (int kind = 0; kind < 2; ++kind) most.lane[kind] = larger(most.lane[kind], product.lane[kind]);
        }
        for (int kind = 0; kind < 2; ++kind)
          flags(std::size_t{2} * i + kind) = nodes[kind] >= 0 && most.lane[kind] == 0 ? 1 : 0;
      });
  return flags;
}

Array<double> countEnds(const Sparse& gradient, int nodes, const Array<const double>& descents,
                        const Array<const double>& flags) {
  auto counts = filled("counts", std::size_t{2} * nodes, 0.0);
  forEachRow(
      "KForm::countEnds", gradient.rows, KOKKOS_LAMBDA(int i) {
        for (int kind = 0; kind < 2; ++kind) {
          const int e = entryOfEnd(gradient, descents, i, kind);
          if (e >= 0) addShared(counts(2 * gradient.columns(e) + kind), flags(2 * i + kind));
        }
      });
  return counts;
}

Array<int> crowdedEnds(const Sparse& gradient, const Array<const double>& descents,
                       const Array<const double>& counts) {
  const auto flags = allocate<int>("flags", std::size_t{2} * gradient.rows);
  forEachRow(
      "KForm::crowdedEnds", gradient.rows, KOKKOS_LAMBDA(int i) {
        for (int kind = 0; kind < 2; ++kind) {
          const int e = entryOfEnd(gradient, descents, i, kind);
          flags(2 * i + kind) = e >= 0 && counts(2 * gradient.columns(e) + kind) > 1 ? 1 : 0;
        }
      });
  return nonzeroIndices(flags);
}

GlobalRows linksOfEnds(const Sparse& A, const Array<const double>& diagonal,
                       const Array<const double>& descents, const Array<const int>& ends,
                       const Array<const double>& places) {
  const int count = static_cast<int>(ends.size());
  // 1 or 0, without a branch.
  const auto isSibling = KOKKOS_LAMBDA(int end, int e) {
    const int i = end / 2;
    const int j = A.columns(e);
    const bool isAtNode = descents(std::size_t{3} * j + end % 2) == descents(std::size_t{3} * i + end % 2);
    return static_cast<int>(isAtNode) &
           static_cast<int>(fabs(A.values(e)) > softShare * larger(diagonal(i), diagonal(j)));
  };
  const auto counts = allocate<int>("offsets", count + 1);
  forEachRow(
      "KForm::linksOfEnds::count", count, KOKKOS_LAMBDA(int r) {
        int siblings = 0;
        for (int e = A.offsets(ends(r) / 2), end = A.offsets(ends(r) / 2 + 1); e < end; ++e)
          siblings += isSibling(ends(r), e);
        counts(r) = siblings;
      });
  auto links = GlobalRows::fromCounts(counts, 1);
  forEachRow(
      "KForm::linksOfEnds::fill", count, KOKKOS_LAMBDA(int r) {
        for (int e = A.offsets(ends(r) / 2), f = links.offsets(r), end = links.offsets(r + 1); f < end; ++e) {
          links.columns(f) = static_cast<GlobalIndex>(places(2 * A.columns(e) + ends(r) % 2));
          links.values(f) = 1;
          f += isSibling(ends(r), e);
        }
      });
  return links;
}

Sparse endsOfKind(const Sparse& gradient, const Array<const double>& descents, int kind) {
  Sparse result = gradient;
  result.values = filled("ends", gradient.entries(), 0.0);
  Kokkos::parallel_for(
      "KForm::endsOfKind", items(gradient.rows), KOKKOS_LAMBDA(int i) {
        if (const int e = entryOfEnd(gradient, descents, i, kind); e >= 0) result.values(e) = 1;
      });
  return result;
}

Array<double> openFaces(const Sparse& A, const Array<const double>& diagonal, const Sparse& curl,
                        const Array<const double>& isFixed) {
  auto flags = allocate<double>("open faces", A.rows);
  forEachRow(
      "KForm::openFaces", A.rows, KOKKOS_LAMBDA(int i) {
        int most = 0;
        for (int c = curl.offsets(i); most < 2 && c < curl.offsets(i + 1); ++c) {
          const int edge = curl.columns(c);
          if (isFixed(edge) != 0) continue;
          int meeting = 0;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            if (j == i || !(fabs(A.values(e)) > softShare * diagonal(i))) continue;
            for (int d = curl.offsets(j); d < curl.offsets(j + 1); ++d)
              meeting += curl.columns(d) == edge ? 1 : 0;
          }
          most = larger(most, meeting);
        }
        flags(i) = most == 1 ? 1 : 0;
      });
  return flags;
}

}  // namespace KForm::Details::Kernels
