#pragma once

// The Hodge decomposition in two solves (Bell and Olson, Algorithm 5).

#include "topology/KForm_CoexactSolver.hpp"
#include "topology/KForm_FormSolvers.hpp"

namespace KForm::Details {

/// What a HodgeSolver keeps between its calls.
class Decomposition {
 public:
  Decomposition(FormComplex complex, int maxHarmonics)
      : solvers_(std::move(complex)), maxHarmonics_(maxHarmonics) {}

  const FormComplex& complex() const { return solvers_.complex(); }
  const HarmonicBasis& harmonicBasis(int k);
  HodgeParts decompose(int k, const MultiVector& forms);

 private:
  /// For forms whose largest entries are near 1, and the complex's scaled metric.
  HodgeParts decomposeScaled(int k, const MultiVector& forms);

  /// Each splits a form without an exact part, and returns whether it has converged.
  bool splitByDualSolve(int k, const MultiVector& rest, MultiVector& coexact, MultiVector& beta);
  bool splitByHarmonicPart(int k, const MultiVector& rest, MultiVector& coexact, MultiVector& beta);

  /// Whether the closed 0-forms are the constants on each component, as those of an incidence matrix are.
  bool hasPlainGradient() const;
  Column componentMeans(const MultiVector& form) const;

  FormSolvers solvers_;
  int maxHarmonics_;
  std::map<int, HarmonicBasis> bases_;
  std::map<int, CoexactSolver> coexactSolvers_;
};

}  // namespace KForm::Details
