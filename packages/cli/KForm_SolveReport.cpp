#include "cli/KForm_SolveReport.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

std::string verdict(const SolveReport& report) {
  const Outcome& outcome = report.outcome;
  const std::string steps = text(outcome.iterations, outcome.iterations == 1 ? " iteration" : " iterations");
  const std::string residual = text(std::setprecision(2), outcome.residual);
  if (outcome.converged()) return text("Converged in ", steps, ", to a true residual of ", residual, ".");
  const std::string fact = text("Not converged: after ", steps, " the true residual is ", residual,
                                ", above ", report.krylov.tolerance, ". ");
  if (report.summary.isIndefinite && outcome.ending != Ending::Rounding) {
    return fact +
           "The matrix is indefinite: use --solver gmres, and for K - w^2 M give K + w^2 M as "
           "--preconditioner-matrix.";
  }
  if (outcome.ending == Ending::IterationLimit) return fact + "Raise --max-iterations.";
  if (outcome.ending == Ending::Rounding)
    return fact + "Rounding keeps it from falling further: raise --tolerance.";
  return fact +
         "It has stopped falling. Check that the right side lies in the range of the matrix, and that the "
         "matrix is symmetric and positive semi-definite; otherwise try --solver gmres.";
}

std::string forPeople(const SolveReport& report) {
  const Outcome& outcome = report.outcome;
  std::string lines = text(report.summary, verdict(report), "\n");
  if (const auto work = outcome.workPerDigit(report.summary.operatorComplexity)) {
    lines += text(std::setprecision(3), "  convergence factor ", outcome.convergenceFactor(), " with ",
                  report.krylov.solver, ", work per digit ", *work, "\n");
  }
  return lines + text(std::fixed, std::setprecision(3), "  set-up ", report.setupSeconds, " s, solve ",
                      report.solveSeconds, " s, on ", report.ranks,
                      report.ranks == 1 ? " rank\n" : " ranks\n");
}

Json asJson(const SolveReport& report) {
  const Summary& summary = report.summary;
  const Outcome& outcome = report.outcome;
  const auto work = outcome.workPerDigit(summary.operatorComplexity);
  Json levels = Json::array();
  for (const auto& level : summary.levels)
    levels.push_back({{"rows", level.rows},
                      {"lanes", level.lanes},
                      {"entries", level.entries},
                      {"ranks", level.ranks},
                      {"messages", level.messages},
                      {"bytes", level.bytes}});
  const std::array<const char*, 4> endings = {"converged", "iteration limit", "rounding", "stagnation"};
  return {{"rows", summary.levels.front().rows},
          {"method", summary.method},
          {"form_degree", summary.formDegree},
          {"solver", report.krylov.solver},
          {"ranks", report.ranks},
          {"converged", outcome.converged()},
          {"reason", endings.at(static_cast<std::size_t>(outcome.ending))},
          {"iterations", outcome.iterations},
          {"residual", outcome.residual},
          {"convergence_factor", outcome.convergenceFactor()},
          {"levels", summary.levels.size()},
          {"operator_complexity", summary.operatorComplexity},
          {"work_per_digit", work ? Json(*work) : Json()},
          {"setup_seconds", report.setupSeconds},
          {"solve_seconds", report.solveSeconds},
          {"hierarchy", levels},
          {"notes", summary.notes}};
}

}  // namespace KForm::Details
