#include "petsc/KForm_ComposedInputs.hpp"

#include <petsc/private/pcimpl.h>

#include "c/KForm_Adapters.hpp"
#include "petsc/KForm_PetscBasics.hpp"
#include "petsc/KForm_PetscRows.hpp"

namespace KForm::Details {
namespace {

constexpr const char* waveMass = "Wave mass";

std::string composedName(const std::string& name) { return "kform:" + name; }

/// That of the preconditioner's matrix, or else that of the system's. Null if neither has one.
PetscErrorCode findComposed(PC pc, const std::string& name, PetscObject& object) {
  PetscFunctionBegin;
  for (Mat matrix : {pc->pmat, pc->mat}) {
    if (object == nullptr) PetscCall(PetscObjectQuery(objectOf(matrix), composedName(name).c_str(), &object));
  }
  PetscFunctionReturn(success);
}

PetscErrorCode giveMatrix(PC pc, kform_solver solver, const std::string& name, Mat matrix) {
  PetscFunctionBegin;
  PetscRows rows;
  PetscCall(rows.append(matrix, composedName(name).c_str(), imaginaryPartsOf(name)));
  PetscCall(raised(pc, kform_set_matrix(solver, name.c_str(), rows.get())));
  PetscFunctionReturn(success);
}

/// Each block of the vector is a row of the table.
PetscErrorCode giveBlocks(PC pc, kform_solver solver, const std::string& name, Vec vector) {
  PetscFunctionBegin;
  PetscInt size = 0;
  PetscInt columns = 0;
  const PetscScalar* values = nullptr;
  PetscCall(VecGetLocalSize(vector, &size));
  PetscCall(VecGetBlockSize(vector, &columns));
  PetscCall(VecGetArrayRead(vector, &values));
  const std::vector<PetscScalar> table(values, values + size);
  PetscCall(VecRestoreArrayRead(vector, &values));
  PetscCall(setTable(pc, solver, name, size / columns, columns, table));
  PetscFunctionReturn(success);
}

PetscErrorCode giveDenseTable(PC pc, kform_solver solver, const std::string& name, Mat dense) {
  PetscFunctionBegin;
  PetscInt rows = 0;
  PetscInt columns = 0;
  PetscInt stride = 0;
  const PetscScalar* values = nullptr;
  PetscCall(MatGetLocalSize(dense, &rows, nullptr));
  PetscCall(MatGetSize(dense, nullptr, &columns));
  PetscCall(MatDenseGetLDA(dense, &stride));
  std::vector<PetscScalar> table;
  table.reserve(std::size_t{1} * rows * columns);
  PetscCall(MatDenseGetArrayRead(dense, &values));
  for (int64_t row = 0; row < rows; ++row) {
    for (int64_t column = 0; column < columns; ++column) table.push_back(values[column * stride + row]);
  }
  PetscCall(MatDenseRestoreArrayRead(dense, &values));
  PetscCall(setTable(pc, solver, name, rows, columns, table));
  PetscFunctionReturn(success);
}

PetscErrorCode giveComposed(PC pc, kform_solver solver, const std::string& name, bool isTable,
                            PetscObject object) {
  PetscFunctionBegin;
  const bool isMat = object->classid == MAT_CLASSID;
  PetscBool isDense = PETSC_FALSE;
  if (isMat) PetscCall(PetscObjectBaseTypeCompareAny(object, &isDense, MATSEQDENSE, MATMPIDENSE, ""));
  if (!isTable && isMat) {
    PetscCall(giveMatrix(pc, solver, name, reinterpret_cast<Mat>(object)));
  } else if (isTable && isDense == PETSC_TRUE) {
    PetscCall(giveDenseTable(pc, solver, name, reinterpret_cast<Mat>(object)));
  } else if (isTable && object->classid == VEC_CLASSID) {
    PetscCall(giveBlocks(pc, solver, name, reinterpret_cast<Vec>(object)));
  } else {
    SETERRQ(PetscObjectComm(objectOf(pc)), PETSC_ERR_ARG_WRONG,
            "KForm: what is composed as %s is of the wrong kind. Give %s.", composedName(name).c_str(),
            isTable ? "a dense Mat, or a Vec with a block for each row" : "a Mat");
  }
  PetscFunctionReturn(success);
}

}  // namespace

PetscErrorCode ComposedInputs::handOver(PC pc, kform_solver solver, const std::string& name, bool isTable,
                                        bool& isComposed) {
  PetscFunctionBegin;
  PetscObject object = nullptr;
  PetscCall(findComposed(pc, name, object));
  isComposed = object != nullptr;
  const Version version = isComposed ? Version(object->id, object->state) : Version();
  const bool isNew = isComposed && (name == waveMass || given_.count(name) == 0 || given_[name] != version);
  // Ranks compose and change objects by themselves, so they must agree.
  std::array<int, 3> onSomeRank = {isComposed ? 1 : 0, isComposed ? 0 : 1, isNew ? 1 : 0};
  MPI_Comm comm = PetscObjectComm(objectOf(pc));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, onSomeRank.data(), 3, MPI_INT, MPI_MAX, comm));
  const auto [someHave, someLack, someHaveNew] = onSomeRank;
  PetscCheck(someHave == 0 || someLack == 0, comm, PETSC_ERR_ARG_WRONG,
             "KForm: %s is composed on only some ranks. Compose it on all, also on those without rows.",
             composedName(name).c_str());
  if (someHaveNew == 0) PetscFunctionReturn(success);
  PetscCall(giveComposed(pc, solver, name, isTable, object));
  // Reading an object may itself raise its state.
  given_[name] = {object->id, object->state};
  PetscFunctionReturn(success);
}

PetscErrorCode ComposedInputs::handOver(PC pc, kform_solver solver) {
  PetscFunctionBegin;
  bool isComposed = false;
  for (const char* name : tableNames) PetscCall(handOver(pc, solver, name, true, isComposed));
  for (const std::string name : matrixNames)
    PetscCall(handOver(pc, solver, name, false, name == waveMass ? hasWaveMass_ : isComposed));
  if (!hasWaveMass_) PetscCall(raised(pc, kform_set_matrix(solver, waveMass, nullptr)));
  isComposed = true;
  for (int degree = 2; isComposed; ++degree)
    PetscCall(handOver(pc, solver, "D" + std::to_string(degree), false, isComposed));
  PetscFunctionReturn(success);
}

}  // namespace KForm::Details
