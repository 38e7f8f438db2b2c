#pragma once

// KForm and its peers, each from having its own kind of input to having the solution.

#include "KForm_Cases.hpp"
#include "driver/KForm_Distribution.hpp"

namespace KForm::Details {

inline constexpr double benchmarkTolerance = 1e-8;
inline constexpr int benchmarkIterationLimit = 500;

struct Timing {
  int iterations = 0;
  double setup = 0;
  double solve = 0;
};

/// Sets up and solves A x = b from a zero guess.
using Run = std::function<Timing(const MultiVector& b, MultiVector& x)>;

/// These do the untimed work: they bring the input into the form that the solver takes.
Run prepareKForm(const Problem& problem, const Teuchos::ParameterList& parameters);
Run prepareHypre(const Problem& problem, bool hasMass);
Run prepareRefMaxwell(const Problem& problem, const HostMatrix& mass);

}  // namespace KForm::Details
