#include <gtest/gtest.h>

#include <KForm.hpp>
#include <complex>

#include "input/KForm_RealForm.hpp"
#include "mesh/KForm_Topology.hpp"
#include "mesh/KForm_Whitney.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

using Tensor = std::array<std::complex<double>, 3>;

/// The mass matrix of k-forms for a diagonal tensor that depends on the place, as its two parts.
Parts<HostMatrix> weightedMass(const Topology& topology, int k,
                               const std::function<Tensor(const Point&)>& weight) {
  WhitneyElement element(Shape::Hexahedron, k);
  std::vector<Triplet> real;
  std::vector<Triplet> imaginary;
  for (int c = 0; c < topology.mesh().cells.size(); ++c) {
    element.moveTo(topology.mesh(), c);
    for (int f = 0; f < element.forms() * element.forms(); ++f) {
      const int a = f / element.forms();
      const int b = f % element.forms();
      std::complex<double> sum;
      for (int q = 0; q < 3 * element.points(); ++q) {
        sum += element.weight(q / 3) * weight(element.position(q / 3))[q % 3] *
               element.value(q / 3, a)[q % 3] * element.value(q / 3, b)[q % 3];
      }
      const Incidence row = topology.entity(k, c, a);
      const Incidence column = topology.entity(k, c, b);
      real.push_back({row.entity, column.entity, row.sign * column.sign * sum.real()});
      imaginary.push_back({row.entity, column.entity, row.sign * column.sign * sum.imag()});
    }
  }
  return {fromTriplets(topology.count(k), topology.count(k), real),
          fromTriplets(topology.count(k), topology.count(k), imaginary)};
}

/// A wave in the cube, whose top third is a perfectly matched layer that stretches z by 1 + i `strength`.
HostProblem withAbsorbingLayer(int n, double kSquared, double strength) {
  const Mesh mesh = loadMesh(text("hex:", n));
  const Topology topology(mesh);
  HostProblem problem = problemOf(mesh);
  const auto stretch = [=](const Point& at) { return std::complex(1.0, at[2] > 2.0 / 3 ? strength : 0); };
  const auto M1 = weightedMass(topology, 1, [&](const Point& at) {
    return Tensor{stretch(at), stretch(at), 1.0 / stretch(at)};
  });
  const auto M2 = weightedMass(topology, 2, [&](const Point& at) {
    return Tensor{1.0 / stretch(at), 1.0 / stretch(at), stretch(at)};
  });
  const HostMatrix curl = topology.derivative(1);
  const auto isFixed = constrainedIn(problem.A);
  const auto combined = [&](const HostMatrix& faces, const HostMatrix& edges, double factor,
                            double diagonal) {
    const HostMatrix whole = sum(sum(product(transposed(curl), product(faces, curl)), scaled(edges, factor)),
                                 scaled(problem.A, 0));
    return withoutZeros(changed(whole, [&](int i, int j, double value) {
      return isFixed[i] || isFixed[j] ? (i == j ? diagonal : 0) : value;
    }));
  };
  problem.imaginary = combined(M2.imaginary, M1.imaginary, -kSquared, 0);
  problem.definite = combined(M2.real, M1.real, kSquared, 1);
  problem.definiteImaginary = combined(M2.imaginary, M1.imaginary, kSquared, 0);
  problem.A = combined(M2.real, M1.real, -kSquared, 1);
  return problem;
}

}  // namespace

TEST(ComplexSystems, ThePairedMatrixIsTheRealForm) {
  std::mt19937 generator(3);
  for (int trial = 0; trial < 5; ++trial) {
    const int n = randomBetween(2, 30, generator);
    const HostMatrix whole = realForm(randomMatrix(n, n, 4, generator), randomMatrix(n, n, 2, generator));
    std::vector<int> owners(whole.rows);
    for (int j = 0; j < whole.rows; j += 2)
      owners[j] = owners[j + 1] = randomBetween(0, world()->getSize() - 1, generator);
    EXPECT_TRUE(areClose(everywhere(PairedMatrix(*systemOn(whole, mapOfOwners(owners, world())))),
                         dense(whole), 1e-15));
  }
}

TEST(ComplexSystems, GiveTheFieldOfTheirRealFormWithItsPreconditioner) {
  const HostProblem host =
      meshProblem({"conductor:6", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"-0.01", "conductor=-300"}});
  const Table b = randomRightSide(host);
  const Problem problem = distribute(host, world());
  MultiVector x(problem.A->getRowMap(), 1);
  const KrylovResult ofRealForm =
      solve(defaultContext(), *problem.A, *createPreconditioner(problem.A, problem.parameters()),
            *distribute(b, x.getMap()), x, {"gmres"});
  EXPECT_TRUE(convergedAsMeasured(ofRealForm, *x.getMap()));
  const Solution solution = solved(host, b);

  EXPECT_LE(relativeError(solution.x, everywhere(x)), 1e-4);
}

TEST(ComplexSystems, WithAnAbsorbingLayerSolveHoweverTheyAreGiven) {
  for (const double strength : {1.0, 4.0}) {
    HostProblem problem = withAbsorbingLayer(6, 30, strength);
    const Table b = randomRightSide(problem);
    const Table exact = solvedDirectly(problem, b).x;
    for (const char* given : {"a complex matrix", "a real matrix", "nothing"}) {
      SCOPED_TRACE(text("strength ", strength, " with ", given));
      // Without a direct solver, restarts stall under a strong layer.
      const Solution solution = solved(problem, b, Teuchos::ParameterList().set("solver: restart", 1000));
      EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
      EXPECT_LE(relativeError(solution.x, exact), 1e-5);
      (problem.definiteImaginary.rows > 0 ? problem.definiteImaginary : problem.definite) = {};
    }
  }
}

TEST(ComplexSystems, TakeTheKrylovMethodOfTheirSymmetry) {
  HostProblem host = meshProblem({"tet:5", "curl-curl", {}, {}, {}, 0, {}, 0, {"2"}});
  const HostMatrix losses = host.imaginary;
  const auto expectSolvedBy = [&](const std::string& method, double above, double below, double on) {
    host.imaginary = changed(losses, [&](int i, int j, double value) {
      return value * (i < j ? above : i > j ? below : on);
    });
    const Problem problem = distribute(host, world());
    EXPECT_EQ(createSolver(problem.A, problem.parameters())->krylovMethod(), method);
    const Table b = randomRightSide(host);
    EXPECT_LE(relativeError(solved(host, b).x, solvedDirectly(host, b).x), 1e-5) << method;
  };
  expectSolvedBy("cocg", 1, 1, 1);
  EXPECT_TRUE(refuses([&] { solved(host, randomRightSide(host), {}, {"cg"}); }, {"complex", "cg cannot"}));
  expectSolvedBy("cg", 0.1, -0.1, 0);
  expectSolvedBy("cg", 20, -20, 0);  // It is indefinite, so GMRES must take over.
  expectSolvedBy("gmres", 1, 0.5, 1);
  EXPECT_TRUE(
      refuses([&] { solved(host, randomRightSide(host), {}, {"cocg"}); }, {"not symmetric", "gmres"}));
}

// With A = 1 and b = (1, i), the very first product r . z of COCG is zero.
TEST(ComplexSystems, GmresTakesOverWhereCocgBreaksDown) {
  HostProblem host = meshProblem({"tet:3", "div-grad", {}, {}, {"none"}, 0, {}, 0, {"2"}});
  host.A = changed(host.A, [](int i, int j, double value) {
    return i == j ? 1 : (std::min(i, j) < 2 ? 0 : 1e-2 * value);
  });
  host.imaginary = scaled(host.A, 0);
  Table b(2 * host.A.rows, 1);
  b(0, 0) = b(3, 0) = 1;
  // The two unknowns are coupled, so that neither counts as constrained.
  host.A = sum(host.A,
               fromTriplets(host.A.rows, host.A.rows, {{0, 2, 0.1}, {2, 0, 0.1}, {1, 3, 0.1}, {3, 1, 0.1}}));
  host.A = changed(host.A, [](int i, int j, double value) {
    return i != j && std::min(i, j) >= 2 && std::min(i, j) < 4 ? 0 : value;
  });
  const Solution solution = solved(host, b, {}, {"cocg"});
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_EQ(solution.outcome.history.at(1), 1);
  EXPECT_LE(relativeError(solution.x, solvedDirectly(host, b).x), 1e-8);
}

}  // namespace KForm::Testing
