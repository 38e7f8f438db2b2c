#pragma once

// Keeps an eigensolver out of the large null space of K. The word *gradient* stands for any derivative of a
// potential, so on faces it means a curl.

#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_VectorBlock.hpp"
#include "modes/KForm_Pencil.hpp"

namespace KForm::Details {

/// The projection x -= D (D^T M D)^+ D^T M x, to an accuracy that each call chooses. D holds the gradients
/// that vanish in the fixed rows and lie in K's null space. Static fields stay, also those of floating
/// conductors.
class GradientFilter {
 public:
  /// `input` is that of a shifted K. Throws if it does not tell K's gradients, unless the user has
  /// declared that K is on nodes.
  GradientFilter(const Pencil& pencil, const Input& input, bool isDeclaredNodal);

  /// Leaves in vector j a gradient g with g^T M g of about energies[j] or less. It returns the same measure
  /// of the gradients that it has removed. On nodes it does nothing.
  std::vector<double> apply(const VectorBlock& X, const std::vector<double>& energies) const;

 private:
  /// Replaces D^T M x by the potential, by CG, and returns the energy of its gradient.
  double solve(const Array<double>& values, double energy) const;

  Matrix D_;
  Matrix divergence_;  // D^T M.
  Matrix laplacian_;   // D^T M D.
  OperatorPtr cycle_;  // Null on nodes.
};

}  // namespace KForm::Details
