#pragma once

// What the adapters need beside KForm.h. It is not installed.

#include <string>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// KFORM_BAD_INPUT on all ranks if any has a complaint, which then is the message.
kform_status agreeOnInput(kform_solver solver, const std::string& complaint);

struct PlainParameter {
  std::string name;
  std::string description;
  std::string defaultValue;
  bool isSwitch = false;
};

/// Those that kform_set_parameter takes.
std::vector<PlainParameter> plainParameters();

/// As HodgeParts. A potential that does not exist is empty.
struct FormParts {
  std::vector<double> exact;
  std::vector<double> coexact;
  std::vector<double> harmonic;
  std::vector<double> alpha;
  std::vector<double> beta;
  bool converged = false;
};

/// The Hodge decomposition on the handle's D0, D1, ... and, if it has them, M0, M1, ...
kform_status decomposeForm(kform_solver solver, int degree, int64_t rows, const double* form,
                           FormParts& parts);

}  // namespace KForm::Details
