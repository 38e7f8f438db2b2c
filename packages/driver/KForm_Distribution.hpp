#pragma once

// From rank 0's memory to Tpetra objects on all ranks, and back. The global indices are the host's.
// Every function is called on all ranks, and reads its host input on rank 0 alone.

#include <Teuchos_ParameterList.hpp>

#include "io/KForm_HostProblem.hpp"
#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

struct Problem {
  Teuchos::RCP<CrsMatrix> A;
  std::vector<Teuchos::RCP<CrsMatrix>> derivatives;
  Teuchos::RCP<MultiVector> coordinates;
  std::optional<int> degree;
  Teuchos::RCP<MultiVector> orders = {};
  Teuchos::RCP<CrsMatrix> embedding = {};
  Teuchos::RCP<CrsMatrix> definite = {};
  bool isComplex = false;  ///< Then the matrices are real forms.
  Teuchos::RCP<CrsMatrix> highOrderGradient = {};
  Teuchos::RCP<MultiVector> nullspace = {};
  Teuchos::RCP<CrsMatrix> interpolation = {};
  Teuchos::RCP<CrsMatrix> faceInterpolation = {};
  Teuchos::RCP<CrsMatrix> waveMass = {};

  const Teuchos::RCP<CrsMatrix>& forPreconditioner() const { return definite.is_null() ? A : definite; }

  /// The given parameters with this problem's "user data" and, unless they have one, its "form degree".
  Teuchos::ParameterList parameters(Teuchos::ParameterList given = {}) const;
};

/// Partitions the matrix's rows, and puts all other cells where one of their neighbours is.
/// Inputs whose sizes do not fit together are distributed too, so that the library can say what is wrong.
Problem distribute(const HostProblem& host, const CommPtr& comm);

/// The map that gives index i to the rank owners[i].
MapPtr mapOfOwners(const std::vector<int>& owners, const CommPtr& comm);

Teuchos::RCP<CrsMatrix> distribute(const HostMatrix& host, const MapPtr& rows, const MapPtr& columns);
Teuchos::RCP<MultiVector> distribute(const Table& host, const MapPtr& rows);

/// The vectors on rank 0, and no rows on the others.
Table collect(const MultiVector& vectors);

}  // namespace KForm::Details
