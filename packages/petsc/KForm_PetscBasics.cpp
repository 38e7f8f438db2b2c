#include "petsc/KForm_PetscBasics.hpp"

#include <algorithm>
#include <string>

#include "c/KForm_Adapters.hpp"

namespace KForm::Details {
namespace {

/// Says which of PETSc's calls stand for the terms of a message.
std::string inPetscsWords(const std::string& message, const std::vector<std::string>& keys) {
  std::string hints;
  for (const auto& [key, hint] :
       {std::pair("D0", "PCHYPRESetDiscreteGradient gives D0, after PCSetType"),
        {"D1", "PCHYPRESetDiscreteCurl gives D1"},
        {"Coordinates", "PCSetCoordinates gives Coordinates"},
        {"Nullspace", "PCHYPRESetEdgeConstantVectors gives the Nullspace"},
        {"Interpolation", "PCHYPRESetInterpolations gives the Interpolation"},
        {"Face interpolation", "PCHYPRESetInterpolations gives the Face interpolation"}}) {
    if (std::count(keys.begin(), keys.end(), key) > 0)
      hints += (hints.empty() ? " (" : "; ") + std::string(hint);
  }
  if (hints.empty()) return message;
  return message + hints + ". Or compose an input with the matrix, under its name after \"kform:\".)";
}

}  // namespace

PetscErrorCode raised(PC pc, kform_status status) {
  PetscFunctionBegin;
  PetscCheck(status != KFORM_FAILURE, PETSC_COMM_SELF, PETSC_ERR_LIB, "KForm: %s", kform_message());
  PetscCheck(status == KFORM_SUCCESS, PetscObjectComm(objectOf(pc)), PETSC_ERR_ARG_WRONG, "KForm: %s",
             inPetscsWords(kform_message(), keysOfLastMessage()).c_str());
  PetscFunctionReturn(success);
}

}  // namespace KForm::Details
