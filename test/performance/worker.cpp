// Times one solver on one case, and prints one JSON line. Usage: kform_bench_worker CASE-FILE SOLVER
// SETTINGS.
//
// The settings are a JSON object: a peer's, or "xml" with a file of KForm's parameters, and "warm" for a
// later run than the first. The solver "costs" adds the costs of KForm's other jobs, and "pieces" those of
// its sparse algebra. "hypre" and "petsc" are AMS or ADS in those packages, and "in hypre" and "in petsc" are
// KForm there.

#include <malloc.h>

#include <Tpetra_Core.hpp>
#include <climits>
#include <nlohmann/json.hpp>

#include "KForm_Contenders.hpp"
#include "KForm_Costs.hpp"
#include "KForm_Pieces.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "driver/KForm_XmlFile.hpp"
#include "support/KForm_PeakMemory.hpp"

namespace {

using namespace KForm;
using namespace KForm::Details;

nlohmann::json measured(const Run& run, const CrsMatrix& A, const MultiVector& b) {
  MultiVector x(b.getMap(), 1);
  const Timing timing = run(b, x);
  MultiVector residual(b, Teuchos::Copy);
  A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  return {{"iterations", timing.iterations},
          {"setup", timing.setup},
          {"solve", timing.solve},
          {"residual", residual.getVector(0)->norm2() / b.getVector(0)->norm2()}};
}

Teuchos::ParameterList parametersOf(const std::string& solver, const nlohmann::json& settings,
                                    const Comm& comm) {
  if (solver == "device") return Teuchos::ParameterList().set("kernels", "device");
  // The Krylov methods of hypre, PETSc and SciPy stop on the residual alone.
  if (solver == "c++") return Teuchos::ParameterList().set("solver: stop on", "residual");
  if (settings.contains("xml")) return readXmlFile(settings.at("xml"), comm);
  const std::size_t colon = solver.find(':');
  Teuchos::ParameterList list;
  if (solver != "costs" && solver != "pieces" && solver != "pair")
    list.set("method", solver.substr(0, colon));
  if (colon != std::string::npos) list.set("preset", solver.substr(colon + 1));
  return list;
}

/// At a high order, with that order's gradient and interpolation alone.
Problem asForAms(Problem problem) {
  if (problem.interpolation.is_null()) return problem;
  problem.derivatives.clear();
  problem.embedding = Teuchos::null;
  problem.coordinates = Teuchos::null;
  return problem;
}

void work(const std::vector<std::string>& arguments, const CommPtr& comm) {
  const std::string& solver = arguments.at(2);
  const CaseData data = loadCase(arguments.at(1));
  const Problem problem = distribute(data.problem, comm);
  const auto b = distribute(defaultRightSide(data.problem), problem.A->getRowMap());
  const auto settings = nlohmann::json::parse(arguments.at(3));
  const auto parameters = parametersOf(solver, settings, *comm);
  const auto prepare = [&] {
    const auto ofPeer = solver == "hypre" || solver == "petsc" ? std::optional(settings) : std::nullopt;
    if (solver == "hypre" && problem.isComplex) return prepareComplexHypre(problem, settings);
    if (solver == "hypre" || solver == "in hypre") return prepareHypre(problem, data, ofPeer);
#ifdef KFORM_PETSC_LIBRARY
    if (solver == "petsc" || solver == "in petsc") return preparePetsc(problem, data, ofPeer);
#endif
    if (solver == "in belos") return prepareBelos(asForAms(problem));
    if (solver == "c") return prepareC(problem, data);
    if (solver == "RefMaxwell") return prepareRefMaxwell(problem, data.mass, settings);
    return prepareKForm(solver == "pair" || solver == "c++" ? asForAms(problem) : problem, parameters);
  };
  nlohmann::json result;
  {
    const Run run = prepare();
    const PeakMemory peak;
    result = measured(run, *problem.A, *b);
    result["megabytes"] = sumOverRanks(*comm, std::llround(peak.bytes() / 1e6));
  }
  // From here on the heap only grows, so the run after the next touches no new page.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  for (int repeat = 0; repeat < 2 && settings.value("warm", false); ++repeat)
    result.update(measured(prepare(), *problem.A, *b));
  // The first round maps the pages.
  for (int repeat = 0; repeat < 2 && solver == "costs"; ++repeat)
    result["costs"] = costsOn(data, problem, parameters);
  if (solver == "pieces") result["pieces"] = piecesOn(problem);
  if (comm->getRank() == 0) std::cout << result.dump() << std::endl;
}

}  // namespace

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  work({argv, argv + argc}, Tpetra::getDefaultComm());
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
