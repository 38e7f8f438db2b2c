#pragma once

#include "base/KForm_Summary.hpp"
#include "cli/KForm_Console.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {

struct SolveReport {
  Summary summary;
  int ranks = 1;
  KrylovOptions krylov;
  Outcome outcome;
  double setupSeconds = 0;
  double solveSeconds = 0;
};

/// Whether the solve converged and, if not, why and what to do.
std::string verdict(const SolveReport& report);

std::string forPeople(const SolveReport& report);
Json asJson(const SolveReport& report);

}  // namespace KForm::Details
