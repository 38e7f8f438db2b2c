#pragma once

// The matrices of K x = lambda M x, checked and in one form.

#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// The rows and the columns of essential boundary conditions are *fixed*, and are zero in K and M. The others
/// are *free*. On those, both matrices are symmetric and M has a positive diagonal.
struct Pencil {
  Space space;
  Matrix K;
  Matrix M;
  Array<double> isFixed;
  Array<double> isFree;
  Array<double> stiffnesses;  ///< K's diagonal.
  Array<double> masses;       ///< M's diagonal.
  long long freeRows = 0;
  /// The geometric mean of K_ii / M_ii, which is of the order of the highest eigenvalues.
  double meanRatio = 0;
  /// That of K's entries. An eigenvalue counts as zero if it is so small a share of its uncancelled energy.
  double accuracy = 0;
  bool isRealForm = false;
  std::vector<CrsMatrixPtr> owners = {};  ///< Of the patterns of K and M.

  const Comm& comm() const { return K.comm(); }
  const Context& context() const { return K.context(); }

  /// K + shift M, with a positive diagonal entry in each fixed row.
  CrsMatrixPtr shifted(double shift) const;
};

/// "K" or "M" as a CrsMatrix. Throws if it is null or another kind of operator.
CrsMatrixPtr entriesOfPencil(const Teuchos::RCP<const Operator>& given, const std::string& name);

/// Throws unless K and M are finite and of one size, and some row is free.
Pencil pencilOnFreeRows(const Context& context, const CrsMatrixPtr& K, const CrsMatrixPtr& M,
                        const UserData& data);

/// The same, which also throws unless they are as Pencil describes them.
Pencil checkedPencil(const Context& context, const CrsMatrixPtr& K, const CrsMatrixPtr& M,
                     const UserData& data);

/// Throws unless W is null.
void checkNoWaveMass(const CrsMatrixPtr& W);

/// The errors for a K or an M that a vector has shown to be indefinite.
[[noreturn]] void refuseIndefiniteStiffness();
[[noreturn]] void refuseIndefiniteMass();

}  // namespace KForm::Details
