// Times the solvers' device path on one rank. Each solver has a process of its own, so that a crash costs no
// other. Usage: kform_gpu_speed assemble CASE-FILE MESH SYSTEM REFINEMENTS
//        kform_gpu_speed solve CASE-FILE METHOD|RefMaxwell:DEGREE

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <iostream>

#include "KForm_Contenders.hpp"
#include "KForm_KernelTimes.hpp"
#include "KForm_Solver.hpp"
#include "base/KForm_Text.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace {

using namespace KForm;
using namespace KForm::Details;

/// In bytes a second, for y = x + y on vectors that no cache holds.
double memoryBandwidth(const Comm& comm) {
  constexpr std::size_t length = 1 << 25;
  const auto x = filled("x", length, 1.0);
  const auto y = filled("y", length, 1.0);
  Stopwatch stopwatch(comm);
  double best = INFINITY;
  for (int round = 0; round < 5; ++round) {
    Vectors::update(1, x, 1, y);
    best = std::min(best, stopwatch.lap());
  }
  return 3 * sizeof(double) * length / best;
}

/// The round with the median time, after one that warms up. Each must reach the tolerance. The median so far
/// is printed after each, so that running out of time loses only the later rounds.
Timing medianTiming(const std::string& solver, const std::function<Run()>& prepare, const CrsMatrix& A,
                    const MultiVector& b) {
  constexpr int rounds = 3;
  std::vector<Timing> timings;
  for (int round = 0; round <= rounds; ++round) {
    MultiVector x(b.getMap(), 1);
    const Timing timing = prepare()(b, x);
    MultiVector residual(b, Teuchos::Copy);
    A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
    const double reduction = safeNorm(residual) / safeNorm(b);
    std::cout << "Round " << round << ": " << timing.setup << " s for the set-up, " << timing.solve
              << " s for " << timing.iterations << " iterations, residual " << reduction << std::endl;
    if (!(reduction <= 2 * benchmarkTolerance)) fail("The solver has not converged.");
    if (round == 0) continue;
    timings.push_back(timing);
    std::sort(timings.begin(), timings.end(), [](const Timing& first, const Timing& second) {
      return first.setup + first.solve < second.setup + second.solve;
    });
    const Timing& median = timings[(round - 1) / 2];
    std::cout << "Median: " << solver << " in " << round << " rounds, " << b.getGlobalLength() << " rows, "
              << median.iterations << " iterations, " << median.setup << " + " << median.solve << " = "
              << median.setup + median.solve << " s" << std::endl;
  }
  return timings[rounds / 2];
}

/// What the products of sparse matrices with vectors have had to read and write so far.
double bytesOfProducts = 0;

void countBytes(const char* event) {
  const std::string text = event;
  const std::string prefix = "KForm::bytes=";
  if (text.rfind(prefix, 0) == 0) bytesOfProducts += std::stod(text.substr(prefix.size()));
}

/// Prints each kernel's time, and returns the bytes that an iteration must move at least: those of the
/// cycle's products, and of CG's product and vectors.
double profile(const Problem& problem, const Teuchos::ParameterList& settings, const MultiVector& b) {
  constexpr int passesOfCg = 12;  // Over a vector.
  Teuchos::RCP<Solver> solver;
  std::cout << "\nThe set-up\n";
  printKernelTimes(std::cout, [&] { solver = createSolver(problem.A, problem.parameters(settings)); });
  std::vector<double> bytes;
  solver->setMonitor([&](int /*iteration*/, double /*residual*/) { bytes.push_back(bytesOfProducts); });
  MultiVector x(b.getMap(), 1);
  std::cout << '\n' << solver->summary() << "\nThe solve\n";
  Kokkos::Tools::Experimental::set_profile_event_callback(countBytes);
  printKernelTimes(std::cout, [&] { solver->solve(b, x); });
  Kokkos::Tools::Experimental::set_profile_event_callback(nullptr);
  return bytes.at(1) - bytes.at(0) +
         static_cast<double>(problem.A->getGlobalNumEntries() * (sizeof(double) + sizeof(int)) +
                             b.getGlobalLength() * passesOfCg * sizeof(double));
}

void timeSolver(const std::string& file, const std::string& solver, const CommPtr& comm) {
  const CaseData data = loadCase(file);
  const Problem problem = distribute(data.problem, comm);
  const auto b = distribute(defaultRightSide(data.problem), problem.A->getRowMap());
  const bool isPeer = solver.rfind("RefMaxwell:", 0) == 0;
  const auto settings = Teuchos::ParameterList().set("method", solver).set("kernels", "device");
  const auto prepare = [&] {
    return isPeer ? prepareRefMaxwell(problem, data.mass,
                                      {{"degree", std::stoi(solver.substr(solver.find(':') + 1))}})
                  : prepareKForm(problem, settings);
  };
  const Timing timing = medianTiming(solver, prepare, *problem.A, *b);
  if (isPeer) return;
  const double bytes = profile(problem, settings, *b);
  if (problem.isComplex) return;  // The bytes are those of CG.
  const double bandwidth = memoryBandwidth(*comm);
  std::cout << "Iteration: " << solver << ' ' << bytes / 1e9 << " GB at " << bandwidth / 1e9 << " GB/s, in "
            << timing.solve / timing.iterations / (bytes / bandwidth) << " times what they need" << std::endl;
}

}  // namespace

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 5 && words[0] == "assemble") {
    saveCase(assembleCase({"", {words[2], words[3], {}, {}, {}, std::stoi(words[4])}}), words[1]);
  } else if (words.size() == 3 && words[0] == "solve") {
    timeSolver(words[1], words[2], Tpetra::getDefaultComm());
  } else {
    fail(
        "Usage: kform_gpu_speed assemble CASE-FILE MESH SYSTEM REFINEMENTS, or solve CASE-FILE "
        "METHOD|RefMaxwell:DEGREE");
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
