#include "cochain/KForm_EdgeVectorKernels.hpp"

#include <climits>

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

// A forest holds one step for each node: the displacement from its parent to the node, with the parent as the
// target. A root is its own parent.
using Step = Pack<stepLanes>;

KOKKOS_INLINE_FUNCTION int targetOf(const double* steps, int i) {
  return static_cast<int>(Step::load(steps, i).lane[targetLane]);
}

KOKKOS_INLINE_FUNCTION Step withTarget(Step step, int target) {
  step.lane[targetLane] = target;
  return step;
}

// A *choice* packs (key, node) into one integer. The nodes of a tree take the atomic minimum of their choices
// at the root, so the lowest key wins whatever the order of the threads.
constexpr long long noChoice = LLONG_MAX;
KOKKOS_INLINE_FUNCTION long long choiceOf(int key, int node) {
  return static_cast<long long>(key) << 32 | node;
}
KOKKOS_INLINE_FUNCTION int keyOf(long long choice) { return static_cast<int>(choice >> 32); }
KOKKOS_INLINE_FUNCTION int nodeOf(long long choice) { return static_cast<int>(choice & INT_MAX); }

/// The hooking step of Shiloach and Vishkin. Every parent in `forest` must be a root. Each root gets the
/// lowest root of the neighbouring trees as its parent, if that root is lower than itself. Writes the new
/// forest to `next`, and returns the number of hooked roots.
int hookTrees(const Sparse& steps, const double* forest, const Array<long long>& choices, double* next) {
  Kokkos::deep_copy(choices, noChoice);
  Kokkos::parallel_for(
      "KForm::hookTrees::choose", items(steps.rows), KOKKOS_LAMBDA(int i) {
        const int root = targetOf(forest, i);
        for (int e = steps.offsets(i); e < steps.offsets(i + 1); ++e) {
          const int other = steps.columns(e) < steps.rows ? targetOf(forest, steps.columns(e)) : root;
          if (other < root) lowerShared(choices(root), choiceOf(other, i));
        }
      });
  int hooked = 0;
  Kokkos::parallel_reduce(
      "KForm::hookTrees::hook", items(steps.rows),
      KOKKOS_LAMBDA(int root, int& sum) {
        if (choices(root) == noChoice) return Step::load(forest, root).store(next, root);
        const int other = keyOf(choices(root));
        const int i = nodeOf(choices(root));
        int e = steps.offsets(i);
        while (steps.columns(e) >= steps.rows || targetOf(forest, steps.columns(e)) != other) ++e;
        const Step border = Step::load(forest, steps.columns(e)) - Step::load(steps.values.data(), e);
        withTarget(border - Step::load(forest, i), other).store(next, root);
        ++sum;
      },
      hooked);
  return hooked;
}

/// Pointer jumping: each node gets its grandparent as its parent, which halves the depth. Returns the number
/// of nodes whose parent has changed.
int skipParents(int nodes, const double* forest, double* next) {
  int moved = 0;
  Kokkos::parallel_reduce(
      "KForm::skipParents", items(nodes),
      KOKKOS_LAMBDA(int i, int& sum) {
        const int parent = targetOf(forest, i);
        const int above = targetOf(forest, parent);
        withTarget(Step::load(forest, parent) + Step::load(forest, i), above).store(next, i);
        sum += above != parent ? 1 : 0;
      },
      moved);
  return moved;
}

}  // namespace

Sparse stepsAlongEdges(const Sparse& gradient, const Numbering& nodes, const Field& vectors) {
  constexpr std::size_t lanes = stepLanes;
  const auto width = static_cast<std::size_t>(vectors.width);
  Sparse steps = gradient;
  steps.lanes = stepLanes;
  steps.values = filled("steps", gradient.entries() * lanes, 0.0);
  Kokkos::parallel_for(
      "KForm::stepsAlongEdges", items(gradient.rows), KOKKOS_LAMBDA(int i) {
        const int begin = gradient.offsets(i);
        const int end = gradient.offsets(i + 1);
        const bool isDifference = end == begin + 2 && gradient.values(begin) * gradient.values(begin + 1) < 0;
        for (int e = begin; e < end; ++e) {
          const int other = isDifference ? 2 * begin + 1 - e : e;
          steps.values(e * lanes + targetLane) = static_cast<double>(nodes.global(gradient.columns(other)));
          for (int axis = 0; axis < vectors.width && isDifference; ++axis)
            steps.values(e * lanes + axis) = vectors.values(i * width + axis) / gradient.values(other);
        }
      });
  return steps;
}

Array<double> stepsFromRoots(const Sparse& steps) {
  auto forest = filled("forest", std::size_t{stepLanes} * steps.rows, 0.0);
  auto next = allocate<double>("forest", forest.size());
  const auto choices = allocate<long long>("choices", steps.rows);
  Kokkos::parallel_for(
      "KForm::stepsFromRoots", items(steps.rows),
      KOKKOS_LAMBDA(int i) { forest(std::size_t{stepLanes} * i + targetLane) = i; });
  while (hookTrees(steps, forest.data(), choices, next.data()) > 0) {
    std::swap(forest, next);
    while (skipParents(steps.rows, forest.data(), next.data()) > 0) std::swap(forest, next);
  }
  return forest;
}

int placePieces(const Sparse& steps, const Array<const double>& fromRoots, const Array<double>& points) {
  const double* const forest = fromRoots.data();
  const auto choices = filled("choices", steps.rows, noChoice);
  Kokkos::parallel_for(
      "KForm::placePieces::choose", items(steps.rows), KOKKOS_LAMBDA(int i) {
        if (targetOf(points.data(), i) != 0) return;
        for (int e = steps.offsets(i); e < steps.offsets(i + 1); ++e) {
          if (steps.columns(e) >= steps.rows && targetOf(points.data(), steps.columns(e)) != 0)
            lowerShared(choices(targetOf(forest, i)), choiceOf(e, i));
        }
      });
  int placed = 0;
  Kokkos::parallel_reduce(
      "KForm::placePieces::place", items(steps.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        const long long choice = choices(targetOf(forest, i));
        if (choice == noChoice) return;
        const int e = keyOf(choice);
        const Step border = Step::load(points.data(), steps.columns(e)) - Step::load(steps.values.data(), e);
        withTarget(border - Step::load(forest, nodeOf(choice)) + Step::load(forest, i), 1)
            .store(points.data(), i);
        ++sum;
      },
      placed);
  return placed;
}

Array<double> pointsOfPieces(const Array<const double>& fromRoots, const Array<const double>& isOrigin,
                             int size) {
  auto points = filled("points", std::size_t{stepLanes} * size, 0.0);
  Kokkos::parallel_for(
      "KForm::pointsOfPieces", items(static_cast<int>(isOrigin.size())), KOKKOS_LAMBDA(int i) {
        if (isOrigin(targetOf(fromRoots.data(), i)) != 0)
          withTarget(Step::load(fromRoots.data(), i), 1).store(points.data(), i);
      });
  return points;
}

}  // namespace KForm::Details::Kernels
