#pragma once

// Keeps an eigensolver out of the large null space of K. The word *gradient* stands for any derivative of a
// potential, so on faces it means a curl.

#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"
#include "modes/KForm_Pencil.hpp"
#include "modes/KForm_VectorBlock.hpp"

namespace KForm::Details {

/// The projection x -= D (D^T M D)^+ D^T M x, to an accuracy that each call chooses. D holds the gradients that
/// vanish in the fixed rows and lie in K's null space. Static fields stay, also those of floating conductors.
class GradientFilter {
 public:
  /// `input` is that of a shifted K. Throws if it does not tell K's gradients.
  GradientFilter(const Pencil& pencil, const Input& input);

  /// Leaves in vector j a gradient g with g^T M g of about energies[j] or less. On nodes it does nothing.
  void apply(const VectorBlock& X, const std::vector<double>& energies) const;

 private:
  /// Replaces D^T M x by the potential, by CG.
  void solve(const Array<double>& values, double energy) const;

  Matrix D_;
  Matrix divergence_;  // D^T M.
  Matrix laplacian_;   // D^T M D.
  OperatorPtr cycle_;  // Null on nodes.
};

}  // namespace KForm::Details
