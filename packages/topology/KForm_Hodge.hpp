#pragma once

/// \file
/// Hodge decomposition and harmonic forms (Bell's thesis, chapter 7). Link KForm::Topology.
/// Every function must be called on all ranks, and throws KForm::Error for bad input.

#include <Teuchos_ParameterList.hpp>
#include <memory>
#include <string>
#include <vector>

#include "base/KForm_Types.hpp"

namespace KForm {

struct CochainComplex {
  /// D0, D1, ... The range map of each is the domain map of the next.
  std::vector<Teuchos::RCP<const CrsMatrix>> derivatives;

  /// The inner products M0, M1, ... on those maps, or none for the combinatorial one.
  std::vector<Teuchos::RCP<const CrsMatrix>> massMatrices = {};

  /// Optional. The nodes' coordinates only make the solvers faster.
  Teuchos::RCP<const MultiVector> coordinates = {};
};

/// Forms are told apart by their Rayleigh quotient for the Hodge Laplacian, scaled so that it is about 1 for
/// a random form. The count is sure only if there is a clear gap between the two kinds.
struct HarmonicBasis {
  Teuchos::RCP<MultiVector> forms;  ///< Orthonormal in the inner product. Null if there are none.
  int count = 0;
  double largestHarmonic = 0;  ///< The largest quotient among the forms.
  double smallestOther = 1;    ///< The smallest among the probes that were rejected.
  std::string doubt;           ///< Why the count is not sure. Empty if it is.
};

/// form = exact + coexact + harmonic, with exact = D alpha and M coexact = D^T M beta.
struct HodgeParts {
  MultiVector exact;
  MultiVector coexact;
  MultiVector harmonic;
  Teuchos::RCP<MultiVector> alpha;  ///< Null for 0-forms.
  Teuchos::RCP<MultiVector> beta;   ///< Null for the top degree.
  bool converged = true;
};

namespace Details {
class Decomposition;
}

/// Sets up a multigrid solver for each degree when it is first needed, and keeps it and the harmonic bases
/// for later calls.
class HodgeSolver {
 public:
  /// The forms of a basis are dense, so the search for them gives up beyond `maxHarmonics`.
  explicit HodgeSolver(const CochainComplex& cochains, int maxHarmonics = 500);
  /// The parameters are those of createPreconditioner, and "solver: max iterations". They hold for every
  /// solver.
  HodgeSolver(const CochainComplex& cochains, const Teuchos::ParameterList& parameters,
              int maxHarmonics = 500);
  ~HodgeSolver();

  /// The count comes from the combinatorial inner product, so it depends on no metric.
  const HarmonicBasis& harmonicBasis(int degree);

  /// Decomposes each column by two solves. Only if the second fails does it need the harmonic basis. The
  /// scale of a column or of a mass matrix does not matter. A potential that is too large for a double is
  /// infinite.
  HodgeParts decompose(int degree, const MultiVector& forms);

  /// The inner product of two forms, each a single column.
  double innerProduct(int degree, const MultiVector& a, const MultiVector& b) const;

 private:
  std::unique_ptr<Details::Decomposition> decomposition_;
};

/// Rotates an orthonormal basis so that each form gathers around one hole (the thesis's Algorithm 7.1).
void localise(MultiVector& basis);

}  // namespace KForm
