#include "KForm_Costs.hpp"

#include <malloc.h>

#include "KForm.hpp"
#include "KForm_Contenders.hpp"
#include "base/KForm_Text.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "mesh/KForm_Assembly.hpp"

namespace KForm::Details {
namespace {

double heapBytes() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

Timing timingOf(const Problem& problem, const Teuchos::ParameterList& parameters, const MultiVector& B) {
  MultiVector X(B.getMap(), B.getNumVectors());
  const Timing timing = prepareKForm(problem, parameters)(B, X);
  if (timing.iterations >= benchmarkIterationLimit) fail("A solve did not converge. Run the case by itself.");
  return timing;
}

/// The matrix for a third of the time step or, where no mass matrix is at hand, in other units.
HostMatrix nextMatrix(const CaseData& data) {
  const HostMatrix& A = data.problem.A;
  if (data.mass.rows == 0) return scaled(A, 3);
  // The case's mass matrix has no boundary conditions, and recompute is for one pattern.
  std::vector<bool> isConstrained(A.rows);
  for (int i = 0; i < A.rows; ++i) isConstrained[i] = A.offsets[i + 1] - A.offsets[i] == 1;
  HostMatrix mass = scaled(data.mass, 2);
  constrain(mass, isConstrained);
  return sum(A, mass);
}

}  // namespace

nlohmann::json costsOn(const CaseData& data, const Problem& problem,
                       const Teuchos::ParameterList& parameters) {
  const HostMatrix& host = data.problem.A;
  const MapPtr rows = problem.A->getRowMap();
  const auto B = distribute(product(host, randomTable(host.rows, 8, 1)), rows);
  const auto b = B->getVector(0);
  const auto changed = distribute(nextMatrix(data), rows, rows);
  nlohmann::json costs;
  {
    MultiVector x(rows, 1);
    const double before = heapBytes();
    Stopwatch stopwatch(*rows->getComm());
    const auto M = createPreconditioner(problem.A, problem.parameters(parameters));
    const double setup = stopwatch.lap();
    M->apply(*b, x);
    const double matrixBytes = 12 * static_cast<double>(problem.A->getGlobalNumEntries()) +
                               8 * static_cast<double>(globalSize(*rows));
    costs["memory"] = totalOverRanks(*rows->getComm(), heapBytes() - before) / matrixBytes;
    stopwatch.lap();
    M->recompute(changed);
    costs["recompute"] = stopwatch.lap() / setup;
  }
  const Timing one = timingOf(problem, parameters, *b);
  const Timing eight = timingOf(problem, parameters, *B);
  costs["right sides"] = (eight.setup + eight.solve) / (one.setup + one.solve);
  return costs;
}

}  // namespace KForm::Details
