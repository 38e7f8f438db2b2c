#include "cli/KForm_SolveReport.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {

std::string forPeople(const SolveReport& report) {
  const Outcome& outcome = report.outcome;
  std::string lines = text(report.summary, outcome.message, "\n");
  const double factor = convergenceFactor(outcome.residual, outcome.iterations);
  if (const auto work = workPerDigit(factor, report.summary.operatorComplexity)) {
    lines += text(std::setprecision(3), "  convergence factor ", factor, " with ", report.krylovMethod,
                  ", work per digit ", *work, "\n");
  }
  return lines + text(std::fixed, std::setprecision(3), "  set-up ", report.setupSeconds, " s, solve ",
                      report.solveSeconds, " s, on ", report.ranks,
                      report.ranks == 1 ? " rank\n" : " ranks\n");
}

Json asJson(const SolveReport& report) {
  const Summary& summary = report.summary;
  const Outcome& outcome = report.outcome;
  const double factor = convergenceFactor(outcome.residual, outcome.iterations);
  const auto work = workPerDigit(factor, summary.operatorComplexity);
  Json levels = Json::array();
  for (const auto& level : summary.levels)
    levels.push_back({{"rows", level.rows},
                      {"lanes", level.lanes},
                      {"entries", level.entries},
                      {"ranks", level.ranks},
                      {"messages", level.messages},
                      {"bytes", level.bytes}});
  return {{"rows", summary.levels.front().rows},
          {"method", summary.method},
          {"form_degree", summary.formDegree},
          {"solver", report.krylovMethod},
          {"ranks", report.ranks},
          {"converged", outcome.converged},
          {"reason", outcome.reason},
          {"iterations", outcome.iterations},
          {"residual", outcome.residual},
          {"backward_error", outcome.backwardError ? Json(*outcome.backwardError) : Json()},
          {"convergence_factor", factor},
          {"levels", summary.levels.size()},
          {"operator_complexity", summary.operatorComplexity},
          {"total_complexity", summary.totalComplexity},
          {"work_per_digit", work ? Json(*work) : Json()},
          {"setup_seconds", report.setupSeconds},
          {"solve_seconds", report.solveSeconds},
          {"hierarchy", levels},
          {"history", outcome.history},
          {"notes", summary.notes}};
}

}  // namespace KForm::Details
