#include "petsc/KForm_PetscBasics.hpp"

#include <algorithm>
#include <complex>
#include <string>

#include "c/KForm_Adapters.hpp"

namespace KForm::Details {
namespace {

/// Says which of PETSc's calls stand for the terms of a message.
std::string inPetscsWords(const std::string& message, const std::vector<std::string>& keys) {
  if (!PetscDefined(HAVE_HYPRE)) {
    const auto isInput = [](const std::string& key) {
      return std::count(matrixNames.begin(), matrixNames.end(), key) > 0 ||
             std::count(tableNames.begin(), tableNames.end(), key) > 0;
    };
    const auto input = std::find_if(keys.begin(), keys.end(), isInput);
    if (input == keys.end()) return message;
    return message + " (Compose an input with the matrix, under a name such as \"kform:" + *input + "\".)";
  }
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

PetscErrorCode onAnyRank(MPI_Comm comm, bool& isSo) {
  PetscFunctionBegin;
  int flag = isSo ? 1 : 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &flag, 1, MPI_INT, MPI_MAX, comm));
  isSo = flag != 0;
  PetscFunctionReturn(success);
}

bool hasImaginaryParts(const PetscScalar* values, std::size_t count) {
  return std::any_of(values, values + count, [](PetscScalar value) { return std::imag(value) != 0; });
}

std::vector<double> realParts(const PetscScalar* values, std::size_t count) {
  std::vector<double> parts(count);
  std::transform(values, values + count, parts.begin(), [](PetscScalar value) { return std::real(value); });
  return parts;
}

PetscErrorCode refuseImaginaryParts(MPI_Comm comm, const std::string& name) {
  PetscFunctionBegin;
  SETERRQ(comm, PETSC_ERR_ARG_WRONG,
          "KForm: %s has an imaginary part that is not zero, but it describes the mesh or the elements and "
          "must be real. Give its real part.",
          name.c_str());
}

PetscErrorCode setTable(PC pc, kform_solver solver, const std::string& name, PetscInt rows, PetscInt columns,
                        const std::vector<PetscScalar>& table) {
  PetscFunctionBegin;
  MPI_Comm comm = PetscObjectComm(objectOf(pc));
  bool isComplex = hasImaginaryParts(table.data(), table.size());
  if (hasComplexScalars) PetscCall(onAnyRank(comm, isComplex));
  if (isComplex) PetscCall(refuseImaginaryParts(comm, name));
  const std::vector<double> values = realParts(table.data(), table.size());
  PetscCall(
      raised(pc, kform_set_table(solver, name.c_str(), rows, static_cast<int>(columns), values.data())));
  PetscFunctionReturn(success);
}

}  // namespace KForm::Details
