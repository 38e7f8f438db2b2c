#include "networks/KForm_Fence.hpp"

#include <algorithm>
#include <cmath>

#include "base/KForm_Text.hpp"
#include "homology/KForm_Cohomology.hpp"

namespace KForm::Details {
namespace {

/// The fence's steps from each sensor to the next, as far as those are linked.
std::vector<Triplet> stepsOf(const HostMatrix& gradient, const std::vector<int>& fence) {
  const HostMatrix edgesAt = transposed(gradient);
  std::vector<Triplet> steps;
  for (std::size_t s = 0; s < fence.size() && steps.size() == s; ++s) {
    const int next = fence[(s + 1) % fence.size()];
    for (auto e = edgesAt.offsets[fence[s]]; e < edgesAt.offsets[fence[s] + 1]; ++e) {
      const int* ends = &gradient.indices[gradient.offsets[edgesAt.indices[e]]];
      if (ends[0] + ends[1] - fence[s] == next) steps.push_back({edgesAt.indices[e], 0, -edgesAt.values[e]});
    }
  }
  return steps;
}

/// The cells whose nodes are all among some.
struct Subcomplex {
  std::vector<HostMatrix> derivatives;
  std::vector<HostMatrix> selections;  ///< For each degree, its cells by all.

  Subcomplex(const std::vector<HostMatrix>& D, const std::vector<int>& nodes) {
    std::vector<bool> isKept(D.front().columns);
    for (const int node : nodes) isKept[node] = true;
    select(isKept);
    for (const HostMatrix& derivative : D) {
      std::vector<bool> above(derivative.rows, true);
      for (int i = 0; i < derivative.rows; ++i) {
        for (auto e = derivative.offsets[i]; e < derivative.offsets[i + 1]; ++e)
          above[i] = above[i] && isKept[derivative.indices[e]];
      }
      select(above);
      derivatives.push_back(
          product(product(selections.back(), derivative), transposed(selections.end()[-2])));
      isKept = std::move(above);
    }
  }

 private:
  void select(const std::vector<bool>& flags) {
    HostMatrix& selection = selections.emplace_back();
    selection.columns = static_cast<int>(flags.size());
    for (int i = 0; i < selection.columns; ++i) {
      if (!flags[i]) continue;
      selection.append(i, 1);
      selection.endRow();
    }
  }
};

/// A sensor of the fence that is neither on one of its cycles nor linked to one that is, or -1.
int straySensor(const Subcomplex& fence, const HostMatrix& cycles) {
  const auto magnitudes = [](HostMatrix A) {
    for (double& value : A.values) value = std::abs(value);
    return A;
  };
  HostMatrix reach = magnitudes(cycles);
  for (auto D = fence.derivatives.rbegin() + 1; D != fence.derivatives.rend(); ++D)
    reach = product(transposed(magnitudes(*D)), reach);
  const HostMatrix links = magnitudes(fence.derivatives.front());
  reach = product(transposed(links), product(links, reach));
  for (int node = 0; node < reach.rows; ++node) {
    if (reach.offsets[node] == reach.offsets[node + 1]) return fence.selections.front().indices[node];
  }
  return -1;
}

}  // namespace

HostMatrix fenceCycles(const std::vector<HostMatrix>& derivatives, const std::vector<int>& fence,
                       const std::vector<std::string>& names) {
  const int degree = static_cast<int>(derivatives.size()) - 1;
  if (static_cast<int>(fence.size()) < degree + 2)
    fail("--fence has only ", fence.size(),
         " sensors, which enclose nothing. Name all those around the region.");
  const auto steps = stepsOf(derivatives.front(), fence);
  if (degree == 1 && steps.size() == fence.size()) return fromTriplets(derivatives.front().rows, 1, steps);

  const Subcomplex own(derivatives, fence);
  const HostMatrix cycles = Cohomology(own.derivatives).cycles(degree);
  // A fence with a gap may still close around a small hole of its own, which is not the region.
  const int stray = straySensor(own, cycles);
  if (stray < 0) return product(transposed(own.selections[degree]), cycles);
  if (degree == 1)
    fail("--fence is not closed: the sensors ", names[fence[steps.size()]], " and ",
         names[fence[(steps.size() + 1) % fence.size()]],
         " are not linked. Name the sensors in their order around the region, each linked to the next.");
  fail("--fence is not closed: no surface of its own triangles around a hollow passes the sensor ",
       names[stray], ". Name a whole shell of sensors around the region, and none from within it.");
}

bool areBoundaries(const HostMatrix& cycles, const HostMatrix& cocycles) {
  return product(transposed(cycles), cocycles).values.empty();
}

}  // namespace KForm::Details
