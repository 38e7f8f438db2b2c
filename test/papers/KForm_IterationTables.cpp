// The figures are those of T. Boonen, G. Deliége and S. Vandewalle, Differential geometry and multigrid for
// the div-grad, curl-curl and grad-div equations, report TW 429, K.U.Leuven, 2005; and of J. Lai, Algebraic
// multigrid for high order hierarchical edge elements.

#include "papers/KForm_IterationTables.hpp"

#include <KForm.hpp>

#include "base/KForm_Text.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "support/KForm_SubdividedTriangle.hpp"

namespace KForm::Papers {
namespace {

using namespace Details;

/// The cycle as a solver by itself.
int cyclesTo(double tolerance, const CrsMatrix& A, const Operator& M, const MultiVector& b) {
  MultiVector x(b.getMap(), 1);
  MultiVector residual(b, Teuchos::Copy);
  for (int cycle = 0; cycle < 200; ++cycle) {
    if (residual.getVector(0)->norm2() <= tolerance * b.getVector(0)->norm2()) return cycle;
    M.apply(residual, x, Teuchos::NO_TRANS, 1, 1);
    Tpetra::deep_copy(residual, b);
    A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  }
  return -1;
}

Cost costOn(const HostProblem& host, const Teuchos::ParameterList& parameters, double tolerance, bool usesCg,
            const CommPtr& comm) {
  const Problem problem = distribute(host, comm);
  const auto M = createPreconditioner(problem.A, problem.parameters(parameters));
  const auto b = distribute(randomRightSide(host.A), problem.A->getRowMap());
  const double complexity = 2 * M->summary().totalComplexity;
  if (!usesCg) return {cyclesTo(tolerance, *problem.A, *M, *b), complexity};
  MultiVector x(b->getMap(), 1);
  const KrylovResult outcome =
      solve(defaultContext(), *problem.A, *M, *b, x, onResidualAlone({"cg", tolerance}));
  return {outcome.converged() ? outcome.iterations : -1, complexity};
}

IterationCell boonenCell(int published, int n, const std::string& form, int sweeps, bool usesCg) {
  return {published, [=](const CommPtr& comm) {
            Teuchos::ParameterList parameters;
            parameters.set("method", "determinant")
                .set("hybrid: form", form)
                .set("smoother: sweeps", sweeps)
                .set("potential smoother: sweeps", sweeps);
            const HostProblem host =
                meshProblem(Testing::subdividedTriangle(n), {"", "curl-curl", {}, {"1e-4"}, {"none"}});
            return costOn(host, parameters, 1e-12, usesCg, comm);
          }};
}

IterationCell laiCell(int published, const std::string& mesh, int refine, int order, const std::string& mass,
                      const std::string& coarsening) {
  return {published, [=](const CommPtr& comm) {
            Teuchos::ParameterList parameters;
            parameters.set("method", "reitzinger-schoeberl")
                .set("csa: degree", 1)
                .set("order: coarsening", coarsening);
            return costOn(meshProblem({mesh, "curl-curl", {}, {mass}, {}, refine, {}, order}), parameters,
                          1e-8, true, comm);
          }};
}

}  // namespace

IterationTable boonenTable() {
  IterationTable table{"boonen",
                       "Boonen, Deliége and Vandewalle, Table 1",
                       {"Edges", "half(1,1), no CG", "half(1,1)", "half(2,2)", "full(1,1)", "full(2,2)"},
                       {}};
  for (const int n : {32, 64, 128, 256}) {
    table.rows.push_back({text(3 * n * (n + 1) / 2),
                          n <= 64,
                          {boonenCell(25, n, "half", 1, false), boonenCell(13, n, "half", 1, true),
                           boonenCell(7, n, "half", 2, true), boonenCell(10, n, "full", 1, true),
                           boonenCell(8, n, "full", 2, true)}});
  }
  return table;
}

std::vector<IterationTable> laiTables() {
  IterationTable sizes{
      "lai", "Lai: order 2 on unstructured triangles", {"Refinements of square:7", "Iterations"}, {}};
  for (const auto& [refine, published] : {std::pair(0, 8), {1, 9}, {2, 11}, {3, 15}})
    sizes.rows.push_back(
        {text(refine), refine < 3, {laiCell(published, "square:7", refine, 2, "1e-4", "p/2")}});
  IterationTable masses{"lai", "Lai: order 4 on tri:16", {"Mass", "Iterations"}, {}};
  for (const auto& [mass, published] : {std::pair("10", 16), {"1e-1", 15}, {"1e-3", 13}})
    masses.rows.push_back({mass, true, {laiCell(published, "tri:16", 0, 4, mass, "p/2")}});
  IterationTable orders{
      "lai", "Lai: three ways to coarsen the order, on tri:16", {"Order", "p-1", "p/2", "0"}, {}};
  const std::vector<std::array<int, 3>> published = {{13, 13, 13}, {13, 13, 13}, {12, 13, 13},
                                                     {13, 14, 15}, {14, 16, 18}, {17, 19, 23},
                                                     {20, 25, 31}, {23, 32, 34}, {39, 54, 58}};
  const std::vector<std::array<double, 3>> complexities = {
      {2.68, 2.67, 2.67}, {2.61, 2.61, 2.15}, {2.89, 2.21, 2.05}, {3.25, 2.38, 2.02}, {3.63, 2.19, 2.02},
      {4.02, 2.26, 2.01}, {4.41, 2.15, 2.00}, {4.81, 2.25, 2.00}, {5.2, 2.16, 2.00}};
  for (int p = 1; p <= 9; ++p) {
    orders.rows.push_back({text(p), p <= 5, {}});
    for (int way = 0; way < 3; ++way) {
      IterationCell cell = laiCell(published[p - 1][way], "tri:16", 0, p, "1e-4", orders.columns[way + 1]);
      cell.publishedComplexity = complexities[p - 1][way];
      orders.rows.back().cells.push_back(cell);
    }
  }
  return {sizes, masses, orders};
}

}  // namespace KForm::Papers
