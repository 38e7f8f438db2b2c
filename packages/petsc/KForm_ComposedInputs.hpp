#pragma once

// Inputs that are composed with a PC's matrices, under "kform:" and their names in the user data. They need
// none of PCHYPRE's calls.

#include <petscpc.h>

#include <map>
#include <string>

#include "KForm.h"

namespace KForm::Details {

class ComposedInputs {
 public:
  /// Gives the solver those that are new, or have changed since the last call. So a matrix with new values
  /// and the same inputs can be recomputed. The wave mass belongs to the matrix's values, so each call gives
  /// it anew or takes it away.
  PetscErrorCode handOver(PC pc, kform_solver solver);

  bool hasWaveMass() const { return hasWaveMass_; }

 private:
  using Version = std::pair<PetscObjectId, PetscObjectState>;

  PetscErrorCode handOver(PC pc, kform_solver solver, const std::string& name, bool isTable,
                          bool& isComposed);

  std::map<std::string, Version> given_;
  bool hasWaveMass_ = false;
};

}  // namespace KForm::Details
