#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Teuchos::ParameterList ifpack2Inside() {
  auto parameters = Teuchos::ParameterList()
                        .set("smoother: type", "RELAXATION")
                        .set("potential smoother: type", "CHEBYSHEV");
  parameters.sublist("smoother: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  parameters.sublist("potential smoother: params").set("chebyshev: degree", 2);
  return parameters;
}

/// The labels of what Kokkos allocates during the work.
std::vector<std::string> allocationsOf(const std::function<void()>& work) {
  static std::vector<std::string> labels;
  Kokkos::Tools::Experimental::set_allocate_data_callback([](Kokkos_Profiling_SpaceHandle, const char* label,
                                                             const void*,
                                                             std::uint64_t) { labels.emplace_back(label); });
  work();
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  return std::exchange(labels, {});
}

}  // namespace

TEST(HybridSmoother, DampsTheKernelThatAPointSmootherLeaves) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    const HostProblem host = meshProblem({"tet:4", system, {}, {"1e-2"}});
    const Problem problem = distribute(host, world());
    const Table exact = randomTable(host.A.rows, 1, 1);
    const auto b = distribute(product(host.A, exact), problem.A->getRowMap());
    const auto iterationsWith = [&](const Teuchos::ParameterList& parameters) {
      const auto smoother = createHybridSmoother(problem.A, parameters);
      smoother->initialize();
      smoother->compute();
      MultiVector x(b->getMap(), 1);
      const KrylovResult result = solve(defaultContext(), *problem.A, *smoother, *b, x, {"cg", 1e-10});
      EXPECT_TRUE(convergedAsMeasured(result, *x.getMap()));
      return result.iterations;
    };
    const int pointwise = iterationsWith({});
    EXPECT_LT(2 * iterationsWith(problem.parameters()), pointwise) << system;
    EXPECT_LT(2 * iterationsWith(problem.parameters(ifpack2Inside())), pointwise) << system;
  }
}

TEST(HybridSmoother, TheFullFormIsSymmetricAndTheHalfFormHasAnAdjoint) {
  const Problem problem = distribute(meshProblem({"tet:2", "grad-div"}), world());
  const auto smoother = createHybridSmoother(problem.A, problem.parameters(ifpack2Inside()));
  EXPECT_TRUE(refuses([&] { everywhere(*smoother); }, {"compute"}));
  smoother->compute();
  const Table full = everywhere(*smoother);
  EXPECT_TRUE(areClose(full, flipped(full), 1e-12));
  smoother->setParameters(Teuchos::ParameterList().set("hybrid: form", "half"));
  smoother->compute();
  const Table half = everywhere(*smoother);
  const auto transposeApply = [&](const auto& X, auto& Y) { smoother->apply(X, Y, Teuchos::TRANS); };
  EXPECT_FALSE(areClose(half, flipped(half), 1e-6));
  EXPECT_TRUE(areClose(matrixOf(smoother->getRangeMap(), transposeApply), flipped(half), 1e-12));
}

TEST(HybridSmoother, AllocatesNothingInApply) {
  const Problem problem = distribute(meshProblem({"tet:4"}), world());
  const MultiVector b(problem.A->getRowMap(), 1);
  MultiVector x(b.getMap(), 1);
  for (const auto& parameters : {Teuchos::ParameterList(), ifpack2Inside()}) {
    const auto smoother = createHybridSmoother(problem.A, problem.parameters(parameters));
    EXPECT_FALSE(allocationsOf([&] { smoother->compute(); }).empty());
    for (const auto& label : allocationsOf([&] { smoother->apply(b, x); })) {
      // Ifpack2's Chebyshev takes views of columns, and in Trilinos 16 each comes with 8 bytes of flags.
      EXPECT_TRUE(parameters.numParams() > 0 && label == "DualView::modified_flags") << label;
    }
  }
}

}  // namespace KForm::Testing
