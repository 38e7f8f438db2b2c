#pragma once

#include <petscmat.h>

#include <deque>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// Matrices as KForm takes them. Those of the type AIJ are read in place.
class PetscRows {
 public:
  PetscRows() = default;
  PetscRows(const PetscRows&) = delete;
  PetscRows& operator=(const PetscRows&) = delete;
  ~PetscRows();

  /// `name` is the matrix's in errors.
  PetscErrorCode append(Mat matrix, const char* name);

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

  std::vector<kform_csr> matrices_;
  std::deque<kform_csr> offRank_;
  std::deque<std::vector<int64_t>> columns_;
  std::vector<Loan> loans_;
  std::vector<Mat> copies_;
};

}  // namespace KForm::Details
