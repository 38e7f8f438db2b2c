#include "petsc/KForm_PetscRows.hpp"

#include "petsc/KForm_PetscBasics.hpp"

namespace KForm::Details {

PetscErrorCode storesEntries(Mat matrix, bool& stores) {
  PetscFunctionBegin;
  PetscBool isListed = PETSC_FALSE;
  PetscCall(PetscObjectBaseTypeCompareAny(objectOf(matrix), &isListed, MATSEQAIJ, MATMPIAIJ, MATSEQBAIJ,
                                          MATMPIBAIJ, MATSEQSBAIJ, MATMPISBAIJ, MATSEQSELL, MATMPISELL,
                                          MATSEQDENSE, MATMPIDENSE, MATIS, MATNEST, MATHYPRE, ""));
  stores = isListed == PETSC_TRUE;
  PetscFunctionReturn(success);
}

PetscRows::~PetscRows() {
  for (Loan& loan : loans_) {
    PetscBool isDone = PETSC_FALSE;
    static_cast<void>(MatSeqAIJRestoreArrayRead(loan.block, &loan.values));
    static_cast<void>(MatRestoreRowIJ(loan.block, 0, PETSC_FALSE, PETSC_FALSE, &loan.rows, &loan.offsets,
                                      &loan.indices, &isDone));
  }
  for (Mat& copy : copies_) static_cast<void>(MatDestroy(&copy));
}

PetscErrorCode PetscRows::asAij(Mat& matrix, const char* name) {
  PetscFunctionBegin;
  auto* const object = objectOf(matrix);
  PetscBool isAssembled = PETSC_FALSE;
  PetscCall(MatAssembled(matrix, &isAssembled));
  PetscCheck(isAssembled == PETSC_TRUE, PetscObjectComm(object), PETSC_ERR_ARG_WRONGSTATE,
             "KForm: %s is not assembled. Call MatAssemblyBegin and MatAssemblyEnd first.", name);
  PetscBool isAij = PETSC_FALSE;
  PetscCall(PetscObjectBaseTypeCompareAny(object, &isAij, MATSEQAIJ, MATMPIAIJ, ""));
  if (isAij == PETSC_TRUE) PetscFunctionReturn(success);

  // PETSc would convert any other type by a product for each column.
  bool hasEntries = false;
  PetscCall(storesEntries(matrix, hasEntries));
  MatType type = nullptr;
  PetscCall(MatGetType(matrix, &type));
  PetscCheck(hasEntries, PetscObjectComm(object), PETSC_ERR_SUP,
             "KForm: %s has the type %s, and KForm needs its entries. Give an assembled MATAIJ.", name, type);
  PetscCall(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, &copies_.emplace_back()));
  matrix = copies_.back();
  PetscFunctionReturn(success);
}

PetscErrorCode PetscRows::borrow(Mat block, kform_csr& rows) {
  PetscFunctionBegin;
  Loan loan{block};
  PetscBool isDone = PETSC_FALSE;
  PetscInt columns = 0;
  PetscCall(MatGetLocalSize(block, nullptr, &columns));
  PetscCall(
      MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &loan.rows, &loan.offsets, &loan.indices, &isDone));
  PetscCheck(isDone == PETSC_TRUE, PETSC_COMM_SELF, PETSC_ERR_SUP,
             "KForm: a matrix does not show its rows. Convert it to MATAIJ.");
  PetscCall(MatSeqAIJGetArrayRead(block, &loan.values));
  loans_.push_back(loan);
  constexpr int bits = 8 * sizeof(PetscInt);
  rows = {loan.rows, columns, loan.offsets[loan.rows],   loan.offsets, loan.indices, partsOf(loan.values),
          bits,      bits,    hasComplexScalars ? 1 : 0, nullptr,      nullptr};
  PetscFunctionReturn(success);
}

PetscErrorCode PetscRows::appendAij(Mat matrix) {
  PetscFunctionBegin;
  kform_csr& own = matrices_.emplace_back();
  PetscBool isSequential = PETSC_FALSE;
  PetscCall(PetscObjectBaseTypeCompare(objectOf(matrix), MATSEQAIJ, &isSequential));
  if (isSequential == PETSC_TRUE) {
    PetscCall(borrow(matrix, own));
    PetscFunctionReturn(success);
  }
  Mat diagonal = nullptr;
  Mat offDiagonal = nullptr;
  const PetscInt* columns = nullptr;
  PetscCall(MatMPIAIJGetSeqAIJ(matrix, &diagonal, &offDiagonal, &columns));
  PetscCall(borrow(diagonal, own));
  PetscCall(borrow(offDiagonal, offRank_.emplace_back()));
  own.off_rank = &offRank_.back();
  own.off_rank_columns = columns_.emplace_back(columns, columns + own.off_rank->columns).data();
  PetscFunctionReturn(success);
}

PetscErrorCode PetscRows::append(Mat matrix, const char* name, ImaginaryParts imaginaryParts) {
  PetscFunctionBegin;
  PetscCall(asAij(matrix, name));
  PetscCall(appendAij(matrix));
  if (!hasComplexScalars || imaginaryParts == ImaginaryParts::Kept) PetscFunctionReturn(success);

  std::vector<kform_csr*> blocks = {&matrices_.back()};
  if (matrices_.back().off_rank != nullptr) blocks.push_back(&offRank_.back());
  const auto scalarsOf = [](const kform_csr* block) {
    return reinterpret_cast<const PetscScalar*>(block->values);
  };
  bool isComplex = false;
  for (const kform_csr* block : blocks)
    isComplex = isComplex || hasImaginaryParts(scalarsOf(block), block->entries);
  MPI_Comm comm = PetscObjectComm(objectOf(matrix));
  PetscCall(onAnyRank(comm, isComplex));
  if (isComplex && imaginaryParts == ImaginaryParts::Refused) PetscCall(refuseImaginaryParts(comm, name));
  if (isComplex) PetscFunctionReturn(success);
  for (kform_csr* block : blocks) {
    block->values = realParts_.emplace_back(realParts(scalarsOf(block), block->entries)).data();
    block->is_complex = 0;
  }
  PetscFunctionReturn(success);
}

}  // namespace KForm::Details
