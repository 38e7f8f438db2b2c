#pragma once

// cSA: smoothed aggregation whose prolongators commute with the derivatives (Bell and Olson, "Algebraic
// multigrid for k-form Laplacians"). For a matrix A on k-forms, one level is built as follows:
// 1. Aggregate the nodes, which gives P_0.
// 2. For j = 0, 1, ..., factorise D_j P_j = P_{j+1} coarseD_j; see inducedAggregates.
// 3. Smooth the tentative prolongator P_k by damped Jacobi steps.

#include "cochain/KForm_Coarsening.hpp"
#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

/// Coarsens a complex so that D[k] P[k] = P[k+1] coarseD[k] for every k (Algorithm 1).
CoarseCochains coarsenCochains(const std::vector<Matrix>& D, Matrix nodalAggregates);

/// The damped Jacobi step x -= diag(weights) A x.
struct JacobiStep {
  Matrix A;
  Array<double> weights;
};

/// weights(i) = damping / (rho a_ii), where rho is the spectral radius of diag(A)^-1 A. The step leaves A's
/// dense rows out.
JacobiStep jacobiStep(const System& A, double damping);

/// The step x -= D diag(weights) D^T x, the last term of Theorem 2's smoother. For x of degree k, D is
/// D_{k-1}, whose columns are the "potentials", and the weights are those of a Jacobi step on D^T D.
struct PotentialStep {
  Matrix D;
  Array<double> weights;
};

/// Returns S^degree P, with the smoother of Theorem 2:
///
///   S = I - W_k A - D_{k-1} W_{k-1} D_{k-1}^T.
///
/// `step` gives A and the diagonal weights W_k, and `potentials` gives the last term. The smoothed
/// prolongators commute with the derivatives, like the tentative ones, if A = D_k^T D_k for each k and the
/// smoothers of k-forms and (k+1)-forms use the same W_k. That includes W_{k-1} = 0, which is what an empty
/// `potentials` means.
Matrix smoothedCompatibly(Matrix P, const JacobiStep& step, const std::optional<PotentialStep>& potentials,
                          int degree);

struct CsaOptions {
  int degree = 2;
  double damping = 4.0 / 3;
  double potentialDamping = 0;
  bool splitsCells =
      true;  ///< False gives Reitzinger and Schoeberl's coarse cells, which need not be connected.
};

/// One level of Algorithm 4. The prolongator is zero in A's constrained rows. For A of degree k > 0, the
/// coarse complex has the derivatives up to D_{k-1}, and also D_k if that is given and `splitsCells` is set.
CoarseLevel csaLevel(const System& A, const Cochains& cochains, const Matrix& nodalAggregates,
                     const CsaOptions& options);

/// The graph on which the nodes are aggregated. It joins nodes that share a cell, but never a free node to a
/// constrained one, that is, a node of a cell whose row of A is constrained. So an aggregate lies wholly on
/// the essential boundary or wholly off it, and the potentials of those off it satisfy the boundary
/// condition. For k = 0, the constrained nodes have no connections at all.
Matrix nodeGraph(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
