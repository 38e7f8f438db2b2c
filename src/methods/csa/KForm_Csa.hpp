#pragma once

// cSA: prolongators that commute with the derivatives (Bell and Olson).

#include "cochain/KForm_Coarsening.hpp"
#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

/// Coarsens a complex so that D[k] P[k] = P[k+1] coarseD[k] for every k (Algorithm 1).
CoarseCochains coarsenCochains(const std::vector<Matrix>& D, Matrix nodalAggregates);

/// A matrix with a weight for each row: the damped Jacobi step x -= weights A x.
struct JacobiStep {
  Matrix A;
  Array<double> weights;
};

/// The weights are `damping` over the diagonal and over the spectral radius of diag(A)^-1 A.
JacobiStep jacobiStep(const System& A, double damping);

/// The second term of Theorem 2, x -= D weights D^T x, from the step on D^T D of the degree below.
struct PotentialStep {
  Matrix D;
  Array<double> weights;
};

/// Applies the smoother of Theorem 2 to P so many times. The results commute like the tentative prolongators
/// if each step's matrix is D_k^T D_k, and each potential step has the weights of the degree below. Weights
/// that are zero, and so a missing potential step, serve too.
Matrix smoothedCompatibly(Matrix P, const JacobiStep& step, const std::optional<PotentialStep>& potentials,
                          int degree);

struct CsaOptions {
  int degree = 2;
  double damping = 4.0 / 3;
  double potentialDamping = 0;
  bool splitsCells =
      true;  ///< False gives the coarse cells of Reitzinger and Schöberl, which need not be connected.
};

/// One level of Algorithm 4. The prolongator is zero in A's constrained rows, and the coarse complex ends one
/// degree above A's.
CoarseLevel csaLevel(const System& A, const Cochains& cochains, const Matrix& nodalAggregates,
                     const CsaOptions& options);

/// A matrix that joins the nodes which share a cell, but none on a constrained row to one that is free. An
/// aggregate then lies on an essential boundary or off it, and those off it have potentials that respect it.
Matrix nodeGraph(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
