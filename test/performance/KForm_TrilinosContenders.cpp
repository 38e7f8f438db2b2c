// KForm and RefMaxwell run under the same Belos solver.

#include <MueLu_RefMaxwell.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "KForm.hpp"
#include "KForm_Contenders.hpp"
#include "KForm_Solver.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "support/KForm_Xpetra.hpp"

namespace KForm::Details {
namespace {

Timing timed(const CrsMatrix& A, const std::function<Teuchos::RCP<Operator>()>& setUp, const MultiVector& b,
             MultiVector& x) {
  Stopwatch stopwatch(*A.getComm());
  const auto M = setUp();
  const double setup = stopwatch.lap();
  const KrylovResult outcome = solve(defaultContext(), A, *M, b, x, optionsForPeers("cg"));
  return {outcome.iterations, setup, stopwatch.lap()};
}

Teuchos::ParameterList refMaxwellSettings(int ranks, const PeerSettings& given) {
  const auto degree = given.contains("degree") ? std::optional(given.at("degree").get<int>()) : std::nullopt;
  Teuchos::ParameterList smoothing;
  smoothing.set("verbosity", "none").set("use kokkos refactor", degree.has_value());
  auto& options =
      smoothing.set("smoother: type", degree ? "CHEBYSHEV" : "RELAXATION").sublist("smoother: params");
  if (degree) {
    options.set("chebyshev: degree", *degree)
        .set("chebyshev: ratio eigenvalue", 10.0)
        .set("chebyshev: eigenvalue max iterations", 30);
  } else {
    options.set("relaxation: type", "Symmetric Gauss-Seidel")
        .set("relaxation: sweeps", given.value("sweeps", 1));
  }
  smoothing.set("aggregation: drop tol", given.value("drop", 0.0));
  Teuchos::ParameterList block = smoothing;
  block.set("multigrid algorithm", "sa");
  // The QR of a large aggregate needs more scratch memory than a GPU has. The components are orthogonal
  // anyway.
  if (degree) block.set("tentative: calculate qr", false);
  if (ranks > 1) {
    // MueLu's direct solver returns wrong solutions on several ranks in Trilinos 13.2.
    block.set("coarse: type", "RELAXATION").set("coarse: max size", 200);
    block.sublist("coarse: params")
        .set("relaxation: type", "Symmetric Gauss-Seidel")
        .set("relaxation: sweeps", 4);
  }
  Teuchos::ParameterList settings = smoothing;
  settings.set("refmaxwell: mode", given.value("mode", "additive"))
      .set("refmaxwell: disable addon", true)
      .set("multigrid algorithm", given.value("prolongator", "unsmoothed"));
  settings.set("refmaxwell: use as preconditioner", true);
  settings.sublist("refmaxwell: 11list").setParameters(block).set("number of equations", 3);
  settings.sublist("refmaxwell: 22list").setParameters(block);
  return settings;
}

}  // namespace

Run prepareKForm(const Problem& problem, const Teuchos::ParameterList& parameters) {
  return [=](const MultiVector& b, MultiVector& x) {
    Stopwatch stopwatch(*problem.A->getComm());
    auto settings = problem.parameters(parameters);
    // Beside an embedding, only projections need it.
    if (!problem.embedding.is_null()) settings.sublist("user data").remove("High-order gradient", false);
    settings.set("solver: tolerance", benchmarkTolerance)
        .set("solver: max iterations", benchmarkIterationLimit);
    const auto solver = createSolver(problem.A, problem.definite, settings);
    const double setup = stopwatch.lap();
    const int iterations = solver->solve(b, x).iterations;
    return Timing{iterations, setup, stopwatch.lap()};
  };
}

Run prepareBelos(const Problem& problem) {
  return [=](const MultiVector& b, MultiVector& x) {
    const auto setUp = [&] { return createPreconditioner(problem.A, problem.parameters()); };
    return timed(*problem.A, setUp, b, x);
  };
}

Run prepareRefMaxwell(const Problem& problem, const HostMatrix& mass, const PeerSettings& settings) {
  // RefMaxwell writes into its input, so it gets copies.
  const auto copied = [](const CrsMatrix& matrix) {
    const auto copy = Teuchos::rcp(new CrsMatrix(matrix, Teuchos::Copy));
    if (!copy->isFillComplete()) copy->fillComplete(matrix.getDomainMap(), matrix.getRangeMap());
    return Testing::forXpetra(copy);
  };
  const auto A = copied(*problem.A);
  const auto D0 = copied(*problem.derivatives.front());
  const auto M1 = copied(*distribute(mass, problem.A->getRowMap(), problem.A->getRowMap()));
  const auto coordinates =
      Xpetra::toXpetra(Teuchos::rcp(new MultiVector(*problem.coordinates, Teuchos::Copy)));
  return [=](const MultiVector& b, MultiVector& x) {
    const auto setUp = [&] {
      auto list = refMaxwellSettings(problem.A->getComm()->getSize(), settings);
      const Teuchos::RCP<Xpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node>> inverse =
          Teuchos::rcp(new MueLu::RefMaxwell<Scalar, LocalOrdinal, GlobalOrdinal, Node>(
              A, D0, M1, Teuchos::null, coordinates, list, true));
      return Teuchos::rcp(new MueLu::TpetraOperator<Scalar, LocalOrdinal, GlobalOrdinal, Node>(inverse));
    };
    return timed(*problem.A, setUp, b, x);
  };
}

}  // namespace KForm::Details
