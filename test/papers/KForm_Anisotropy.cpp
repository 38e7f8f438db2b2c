#include "papers/KForm_Anisotropy.hpp"

#include <cmath>

namespace KForm::Papers {

HostProblem anisotropicDiffusion(int n, double weak, double angle) {
  const double c = std::cos(angle * M_PI / 180);
  const double s = std::sin(angle * M_PI / 180);
  // The stencils of linear elements on a line.
  const auto stiffness = [](int step) { return step == 0 ? 2.0 : -1.0; };
  const auto mass = [](int step) { return step == 0 ? 4.0 / 6 : 1.0 / 6; };
  const auto entry = [&](int dx, int dy) {
    return (c * c + weak * s * s) * stiffness(dx) * mass(dy) +
           (s * s + weak * c * c) * mass(dx) * stiffness(dy) - (1 - weak) * c * s * dx * dy / 2;
  };
  const int side = n - 1;
  std::vector<Triplet> entries;
  for (int i = 0; i < side * side; ++i) {
    for (int y = std::max(i / side - 1, 0); y < std::min(i / side + 2, side); ++y) {
      for (int x = std::max(i % side - 1, 0); x < std::min(i % side + 2, side); ++x)
        entries.push_back({i, y * side + x, entry(x - i % side, y - i / side)});
    }
  }
  return {fromTriplets(side * side, side * side, entries), {}, {}, 0};
}

Teuchos::ParameterList aggregationSettings(double lloydSize, bool usesEvolution) {
  auto parameters =
      Teuchos::ParameterList().set("method", "ksa").set("coarse: max size", 99).set("ksa: first degree", 1);
  auto& factories = parameters.sublist("Factories");
  auto& first = factories.sublist("first aggregates");
  if (lloydSize > 0) {
    first.set("lloyd: size", lloydSize);
  } else {
    first.set("factory", "KFormAggregationFactory").set("aggregation: drop tol", 0.0);
  }
  if (usesEvolution) {
    // With one candidate, the coarse levels are scalar too.
    factories.sublist("nodes").set("factory", "KFormEvolutionGraphFactory");
    first.set("A", "nodes");
    for (const char* label : {"first prolongator", "prolongator"})
      factories.sublist(label).set("Strength", "nodes");
  }
  return parameters;
}

}  // namespace KForm::Papers
