#pragma once

#include <petscmat.h>

#include <deque>
#include <string>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// What becomes of a matrix's imaginary parts, in a complex PETSc.
enum class ImaginaryParts { Kept, KeptUnlessZero, Refused };

/// For a matrix of the user data. Those of D0 may be Bloch phases, of which the library is the judge.
inline ImaginaryParts imaginaryPartsOf(const std::string& input) {
  if (input == "Wave mass") return ImaginaryParts::Kept;
  return input == "D0" ? ImaginaryParts::KeptUnlessZero : ImaginaryParts::Refused;
}

/// Whether the matrix is of a type that stores its entries.
PetscErrorCode storesEntries(Mat matrix, bool& stores);

/// Matrices as KForm takes them. Those of the type AIJ are read in place.
class PetscRows {
 public:
  PetscRows() = default;
  PetscRows(const PetscRows&) = delete;
  PetscRows& operator=(const PetscRows&) = delete;
  ~PetscRows();

  /// `name` is the matrix's in errors. All its ranks must call.
  PetscErrorCode append(Mat matrix, const char* name, ImaginaryParts imaginaryParts);

  const kform_csr* get() const { return matrices_.data(); }

 private:
  /// A sequential matrix whose arrays are lent.
  struct Loan {
    Mat block = nullptr;
    PetscInt rows = 0;
    const PetscInt* offsets = nullptr;
    const PetscInt* indices = nullptr;
    const PetscScalar* values = nullptr;
  };

  PetscErrorCode asAij(Mat& matrix, const char* name);
  PetscErrorCode borrow(Mat block, kform_csr& rows);
  PetscErrorCode appendAij(Mat matrix);

  std::vector<kform_csr> matrices_;
  std::deque<kform_csr> offRank_;
  std::deque<std::vector<int64_t>> columns_;
  std::deque<std::vector<double>> realParts_;
  std::vector<Loan> loans_;
  std::vector<Mat> copies_;
};

}  // namespace KForm::Details
