// What one iteration of a solve costs a device beside its arithmetic: launches, waits and allocations.

#include "base/KForm_Text.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_Audit.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_TensorElements.hpp"

namespace KForm::Testing {
namespace {

/// The record of the given iteration, on this rank alone.
Audit::Record iterationOf(const HostProblem& host, int iteration, const std::string& method = "auto",
                          const std::string& krylov = "auto") {
  const Problem problem = distribute(host, alone());
  const auto solver =
      createSolver(problem.A, problem.parameters(Teuchos::ParameterList()
                                                     .set("method", method)
                                                     .set("solver: type", krylov)
                                                     .set("kernels", "device")
                                                     .set("solver: tolerance", 1e-12)
                                                     .set("solver: max iterations", iteration + 1)));
  const auto b = distribute(randomRightSide(host), problem.A->getRowMap());
  MultiVector x(b->getMap(), 1);
  std::optional<Audit> audit;
  Audit::Record record;
  solver->setMonitor([&](int done, double /*residual*/) {
    if (done == iteration - 1) audit.emplace();
    if (done == iteration) record = Audit::record();
  });
  solver->solve(*b, x);
  return record;
}

/// A cube whose middle layer of cells is a thousand times as thin as the others.
HostProblem withThinLayer(int n) {
  Mesh mesh = loadMesh(text("tet:", n));
  for (Point& point : mesh.points) point[2] -= point[2] > 0.5 + 0.5 / n ? 0.999 / n : 0;
  return meshProblem(mesh, {});
}

struct Costs {
  int launches;
  int waits;
};

/// Holds an iteration to what was measured, plus a fifth, and to no allocation at all.
void expectCosts(const char* name, const Audit::Record& record, Costs measured) {
  const auto countsOf = [](const Audit::Counts& counts) { return testing::PrintToString(counts); };
  EXPECT_GT(totalOf(record.launches), 0) << name;
  EXPECT_LE(totalOf(record.launches), measured.launches * 6 / 5) << name << countsOf(record.launches);
  EXPECT_LE(totalOf(record.waits), measured.waits * 6 / 5) << name << countsOf(record.waits);
  EXPECT_EQ(record.allocations, Audit::Counts()) << name;
}

}  // namespace

// CG waits for its two inner products, and for two norms.
TEST(IterationCosts, OfEachKindOfCycle) {
  expectCosts("edges", iterationOf(meshProblem({"tet:14"}), 4), {40, 4});
  expectCosts("faces", iterationOf(meshProblem({"tet:10", "grad-div"}), 4), {51, 4});
  expectCosts("cSA", iterationOf(meshProblem({"tet:12"}), 4, "csa"), {58, 4});
  expectCosts("kSA", iterationOf(meshProblem({"tet:12"}), 4, "ksa"), {52, 4});
}

TEST(IterationCosts, AroundThinCellsHardlyGrowWithTheSeparators) {
  for (const auto& [n, launches] : {std::pair(8, 78), {16, 96}}) {
    const Audit::Record record = iterationOf(withThinLayer(n), 4);
    EXPECT_EQ(record.launches.count("KForm::solveFactorised"), 1U);
    expectCosts("thin cells", record, {launches, 4});
  }
}

TEST(IterationCosts, AtHighOrdersHaveNoWaitForAColour) {
  const auto ticks = TensorGrid::evenTicks(4);
  for (const auto& [host, launches] :
       {std::pair(meshProblem({"tri:16", "curl-curl", {}, {}, {}, 0, {}, 4}), 50),
        {tensorProblem({{ticks, ticks, ticks}, 3}), 62}}) {
    const Audit::Record record = iterationOf(host, 3);
    EXPECT_EQ(record.launches.count("KForm::relaxPatches"), 1U);
    expectCosts("high order", record, {launches, 4});
  }
}

TEST(IterationCosts, OfComplexGmresHaveNoWaitForABasisVector) {
  const HostProblem host = meshProblem({"tet:10", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {"1"}});
  // The basis gets more room only when its length has doubled, from 8 vectors on.
  expectCosts("complex", iterationOf(host, 3, "auto", "gmres"), {74, 2});
  expectCosts("complex", iterationOf(host, 10, "auto", "gmres"), {84, 2});
  expectCosts("COCG", iterationOf(host, 3), {74, 4});
}

}  // namespace KForm::Testing
