#pragma once

#include "KForm_Solver.hpp"
#include "base/KForm_Summary.hpp"
#include "cli/KForm_Console.hpp"

namespace KForm::Details {

struct SolveReport {
  Summary summary;
  int ranks = 1;
  std::string krylovMethod;
  Outcome outcome;
  double setupSeconds = 0;
  double solveSeconds = 0;
};

std::string forPeople(const SolveReport& report);
Json asJson(const SolveReport& report);

}  // namespace KForm::Details
