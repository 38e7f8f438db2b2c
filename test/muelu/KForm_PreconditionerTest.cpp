#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Teuchos::ParameterList deepHierarchy() { return Teuchos::ParameterList().set("coarse: max size", 8); }

}  // namespace

TEST(Preconditioner, IsSymmetricAndPositiveDefinite) {
  const std::vector<MeshSystem> systems = {{"tet:3"},
                                           {"hex:4", "curl-curl", {}, {"0"}},
                                           {"tri:8", "curl-curl", {}, {"0"}, {"none"}},
                                           {"tet:3", "grad-div"},
                                           {"hex:4", "grad-div", {}, {"0"}},
                                           {"quad:16", "div-grad"}};
  for (const auto& system : systems) {
    const Problem problem = distribute(meshProblem(system), world());
    for (const char* smoother : {"Gauss-Seidel", "symmetric Gauss-Seidel", "CHEBYSHEV"}) {
      const auto M = createPreconditioner(
          problem.A, problem.parameters(deepHierarchy().set("smoother: type", smoother)));
      const Table matrix = everywhere(*M);
      EXPECT_GE(M->summary().levels.size(), 3);
      EXPECT_TRUE(areClose(matrix, flipped(matrix), 1e-9)) << system.mesh << system.system << smoother;
      EXPECT_TRUE(isPositiveDefinite(matrix)) << system.mesh << system.system << smoother;
    }
  }
}

TEST(Preconditioner, TheSolutionDoesNotDependOnTheRanks) {
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    const HostProblem host = meshProblem({"tet:7", system});
    const Table exact = randomTable(host.A.rows, 1, 7);
    const Table b = product(host.A, exact);
    const Table serial = solved(host, b, {}, {"cg", 1e-13}, alone()).x;
    EXPECT_TRUE(areClose(solved(host, b, {}, {"cg", 1e-13}).x, serial, 1e-8)) << system;
    EXPECT_TRUE(areClose(serial, exact, 1e-8)) << system;
  }
}

TEST(Preconditioner, TakesEachInputOnRanksOfItsOwn) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    std::mt19937 generator(seed);
    const HostProblem host = meshProblem({"tet:4", seed % 2 == 0 ? "curl-curl" : "grad-div"});
    const MapPtr rows = randomRanges(host.A.rows, generator);
    Problem problem{distribute(host.A, rows, rows),
                    {},
                    distribute(host.coordinates, randomOwners(host.coordinates.rows, generator)),
                    {}};
    for (const auto& D : host.derivatives) {
      const MapPtr range = randomOwners(D.rows, generator);
      problem.derivatives.push_back(distribute(D, range, randomRanges(D.columns, generator)));
    }
    MultiVector x(rows, 1);
    const auto M = createPreconditioner(problem.A, problem.parameters());
    EXPECT_TRUE(convergedAsMeasured(
        solve(defaultContext(), *problem.A, *M, *distribute(randomRightSide(host.A), rows), x, {}), *rows))
        << seed;
  }
}

TEST(Preconditioner, AppliesToManyVectorsViewsAndItsOwnInput) {
  const Problem problem = distribute(meshProblem({"tet:4", "grad-div"}), world());
  const auto M = createPreconditioner(problem.A, problem.parameters());
  const Table input = randomTable(static_cast<int>(problem.A->getGlobalNumRows()), 6, 1);
  constexpr double sumsInAnyOrder =
      runsSerially ? 1e-13 : 1e-12;  // Threads add what other ranks send as it comes.
  const Table expected = appliedTo(*M, input);
  auto X = distribute(input, M->getDomainMap());
  for (std::size_t j = 0; j < 6; ++j) M->apply(*X->getVector(j), *X->getVectorNonConst(j));
  EXPECT_TRUE(areClose(everywhere(*X), expected, sumsInAnyOrder));

  // Y = 3 M X - 2 Y leaves Y = M X as it is.
  const Teuchos::Array<std::size_t> outer(std::vector<std::size_t>{0, 2});
  M->apply(*distribute(input, M->getDomainMap())->subView(outer()), *X->subViewNonConst(outer()),
           Teuchos::NO_TRANS, 3, -2);
  EXPECT_TRUE(areClose(everywhere(*X), expected, sumsInAnyOrder));
}

TEST(Preconditioner, ScalingTheMatrixOrTheCoordinatesChangesNothing) {
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    const HostProblem host = meshProblem({"conductor:7", system, {}, {"air=0"}});
    const int iterations = solved(host, randomRightSide(host.A)).outcome.iterations;
    for (const double factor : {1e-18, 1e18}) {
      HostProblem other = host;
      other.A = scaled(host.A, factor);
      for (double& x : other.coordinates.values) x /= factor;
      const Solution solution = solved(other, randomRightSide(other));
      EXPECT_TRUE(solution.outcome.converged && solution.outcome.iterations <= iterations + 1)
          << system << factor;
    }
  }
}

TEST(Preconditioner, ConstantEdgeFieldsServeAsCoordinatesDo) {
  const HostProblem host = meshProblem({"tet:6"});
  Problem problem = distribute(host, world());
  const Table input = randomTable(host.A.rows, 1, 1);
  const Table expected = appliedTo(*createPreconditioner(problem.A, problem.parameters()), input);
  problem.coordinates = Teuchos::null;
  auto parameters = problem.parameters();
  parameters.sublist("user data")
      .set("Nullspace", distribute(product(host.derivatives[0], host.coordinates), problem.A->getRowMap()));
  EXPECT_TRUE(areClose(appliedTo(*createPreconditioner(problem.A, parameters), input), expected, 1e-6));
}

TEST(Preconditioner, AllocatesNoArrayOnceItHasRun) {
  static int allocations = 0;
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    const Problem problem = distribute(meshProblem({"tet:8", system}), world());
    const auto M = createPreconditioner(problem.A, problem.parameters());
    for (const int columns : {1, 5}) {
      const auto B = distribute(randomTable(static_cast<int>(problem.A->getGlobalNumRows()), columns, 1),
                                M->getDomainMap());
      MultiVector X(M->getRangeMap(), columns);
      Kokkos::Tools::Experimental::set_allocate_data_callback(
          [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t) { ++allocations; });
      M->apply(*B, X);
      EXPECT_GT(std::exchange(allocations, 0), 0) << system;
      M->apply(*B, X);
      EXPECT_EQ(std::exchange(allocations, 0), 0) << system;
      Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
    }
  }
}

TEST(Preconditioner, TheDevicesKernelsNeedFewMoreIterations) {
  const auto onKernels = [](const char* kernels) { return Teuchos::ParameterList().set("kernels", kernels); };
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    const HostProblem host = meshProblem({"conductor:12", system, {}, {"air=0"}});
    const Outcome outcome = solved(host, randomRightSide(host.A), onKernels("device")).outcome;
    EXPECT_TRUE(outcome.converged);
    EXPECT_LE(outcome.iterations,
              solved(host, randomRightSide(host.A), onKernels("host")).outcome.iterations * 3 / 2)
        << system;
  }
}

}  // namespace KForm::Testing
