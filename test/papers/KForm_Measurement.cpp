#include <ctime>

#include "KForm.hpp"
#include "aggregation/KForm_GraphAggregation.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_UserData.hpp"
#include "methods/csa/KForm_Csa.hpp"
#include "papers/KForm_PublishedTables.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "support/KForm_PeakMemory.hpp"

namespace KForm::Papers {

Measured measure(const Problem& problem, const Teuchos::ParameterList& parameters) {
  const MapPtr map = problem.A->getRowMap();
  const auto x = distribute(randomTable(static_cast<int>(globalSize(*map)), 1, 1), map);
  const PeakMemory peak;
  auto lap = [start = std::clock()]() mutable {
    const auto before = std::exchange(start, std::clock());
    return static_cast<double>(start - before) / CLOCKS_PER_SEC;
  };
  const auto M = createPreconditioner(problem.A, problem.parameters(parameters));
  const double setupSeconds = lap();
  const double setupBytes = totalOverRanks(*map->getComm(), peak.bytes());
  const Summary& summary = M->summary();
  const KrylovResult outcome = solve(defaultContext(), *problem.A, *M, MultiVector(map, 1), *x,
                                     onResidualAlone({summary.method == "csa" ? "cg" : "minres", 1e-10}));
  const double factor = convergenceFactor(outcome.residual, outcome.iterations);
  return {{globalSize(*map), factor, workPerDigit(factor, summary.operatorComplexity).value_or(INFINITY),
           summary.operatorComplexity, static_cast<int>(summary.levels.size())},
          outcome.converged(),
          outcome.iterations,
          setupBytes,
          setupSeconds,
          lap()};
}

double percentZeroRows(const Problem& problem, int degree) {
  const System A(defaultContext(), problem.A);
  const Cochains cochains =
      cochainsOf(A, {{problem.derivatives.begin(), problem.derivatives.end()}, {}, {}, problem.degree});
  const System graph(nodeGraph(A, cochains));
  const auto level = csaLevel(
      A, cochains, aggregateMatrix(defaultContext(), standardAggregates(graph, 0), graph.matrix().rows),
      {degree});
  const Matrix& P = level.transfer->matrix();
  const auto reached = Kernels::nonzeroIndices(Kernels::rowLengths(P.local.offsets)).size();
  return 100 - 100 * totalOverRanks(P.comm(), static_cast<double>(reached)) /
                   static_cast<double>(globalSize(*P.rows));
}

Problem problemOn(const Mesh& mesh, const std::string& system, int form, const CommPtr& comm) {
  return distribute(
      comm->getRank() == 0 ? meshProblem(mesh, {"", system, {}, {}, {}, 0, form}) : HostProblem(), comm);
}

}  // namespace KForm::Papers
