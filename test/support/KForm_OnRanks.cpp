#include "support/KForm_OnRanks.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>

namespace KForm::Testing {

CommPtr world() { return Tpetra::getDefaultComm(); }

CommPtr alone() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)); }

MapPtr randomRanges(int size, std::mt19937& generator) {
  std::vector<int> cuts = {0, size};
  for (int rank = 1; rank < world()->getSize(); ++rank)
    cuts.push_back(std::clamp(randomBetween(-size / 4, size + size / 4, generator), 0, size));
  std::sort(cuts.begin(), cuts.end());
  return contiguousMap(cuts[world()->getRank() + 1] - cuts[world()->getRank()], world());
}

MapPtr randomOwners(int size, std::mt19937& generator) {
  std::vector<int> owners(size);
  for (int& owner : owners) owner = randomBetween(0, world()->getSize() - 1, generator);
  return mapOfOwners(owners, world());
}

Matrix matrixOn(const HostMatrix& host, const MapPtr& rows, const MapPtr& columns) {
  const auto matrix = distribute(host, rows, columns);
  return withoutZeros(viewOf(defaultContext(), *matrix, Space(rows), Space(columns)));
}

SystemPtr systemOn(const HostMatrix& host, const MapPtr& rows) {
  return std::make_shared<System>(defaultContext(), distribute(host, rows, rows));
}

Table everywhere(const MultiVector& vectors) {
  const Table onRoot = collect(vectors);
  Table table(static_cast<int>(vectors.getGlobalLength()), onRoot.columns);
  std::copy(onRoot.values.begin(), onRoot.values.end(), table.values.begin());
  Teuchos::broadcast(*vectors.getMap()->getComm(), 0, static_cast<int>(table.values.size()),
                     table.values.data());
  return table;
}

namespace {

Teuchos::RCP<MultiVector> identityOn(const MapPtr& map) {
  const auto size = static_cast<int>(globalSize(*map));
  Table identity(size, size);
  for (int i = 0; i < size; ++i) identity(i, i) = 1;
  return distribute(identity, map);
}

}  // namespace

Table everywhere(const Operator& matrix) {
  const auto identity = identityOn(matrix.getDomainMap());
  MultiVector columns(matrix.getRangeMap(), identity->getNumVectors());
  matrix.apply(*identity, columns);
  return everywhere(columns);
}

Table everywhere(const Matrix& matrix) {
  if (globalSize(*matrix.columns->map()) == 0) return {static_cast<int>(globalSize(*matrix.rows)), 0};
  return everywhere(*assemble(matrix, matrix.rows, 1, laneMap(matrix.columns->map(), matrix.lanes())));
}

Table everywhere(const Field& field, const MapPtr& cells) {
  MultiVector lanes(laneMap(cells, field.width), 1);
  Kokkos::deep_copy(writeColumn(lanes, 0), field.values);
  Table table = everywhere(lanes);
  table.columns = table.rows / field.width;
  table.rows = field.width;
  return flipped(table);
}

Table matrixOf(const MapPtr& map, const std::function<void(const MultiVector&, MultiVector&)>& apply) {
  const auto identity = identityOn(map);
  MultiVector columns(map, identity->getNumVectors());
  apply(*identity, columns);
  return everywhere(columns);
}

Table appliedTo(const Operator& M, const Table& input) {
  MultiVector Y(M.getRangeMap(), input.columns);
  M.apply(*distribute(input, M.getDomainMap()), Y);
  return everywhere(Y);
}

bool isPositiveDefinite(Table A) {
  for (int k = 0; k < A.rows; ++k) {
    if (!(A(k, k) > 0)) return false;
    for (int j = k + 1; j < A.rows; ++j) {
      const double factor = A(j, k) / A(k, k);
      for (int i = j; i < A.rows; ++i) A(i, j) -= factor * A(i, k);
    }
  }
  return true;
}

Solution solved(const HostProblem& host, const Table& b, const Teuchos::ParameterList& parameters,
                const SolveOptions& options, const CommPtr& comm) {
  const Problem problem = distribute(host, comm);
  auto settings = problem.parameters(parameters);
  settings.set("solver: type", options.solver)
      .set("solver: tolerance", options.tolerance)
      .set("solver: max iterations", options.maxIterations);
  const auto solver = createSolver(problem.A, problem.definite, settings);
  MultiVector X(problem.A->getDomainMap(), b.columns);
  Solution solution{solver->solve(*distribute(b, problem.A->getRangeMap()), X), solver->summary(),
                    everywhere(X)};
  if (solution.outcome.converged) {
    EXPECT_TRUE(tookMeasuredIterations(solution.outcome.iterations, *X.getMap())) << solution.summary;
  }
  Table residual = product(host.isComplex() ? realForm(host.A, host.imaginary) : host.A, solution.x);
  for (std::size_t i = 0; i < b.values.size(); ++i) residual.values[i] -= b.values[i];
  solution.residual = std::sqrt(innerProduct(residual, residual) / innerProduct(b, b));
  return solution;
}

testing::AssertionResult solves(const HostProblem& host, const Teuchos::ParameterList& parameters) {
  const Solution solution = solved(host, defaultRightSide(host), parameters);
  if (solution.outcome.converged && solution.residual <= 1e-8) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "residual " << solution.residual << " after "
                                     << solution.outcome.iterations << " iterations\n"
                                     << solution.summary;
}

bool hasNote(const Outcome& outcome, const std::string& phrase) {
  return std::any_of(outcome.notes.begin(), outcome.notes.end(),
                     [&](const std::string& note) { return note.find(phrase) != std::string::npos; });
}

}  // namespace KForm::Testing
