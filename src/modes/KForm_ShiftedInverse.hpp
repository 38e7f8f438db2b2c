#pragma once

#include "modes/KForm_GradientFilter.hpp"

namespace KForm::Details {

/// The eigensolver's preconditioner: a cycle on K + shift M, and the filter for the gradients that it leaves.
class ShiftedInverse {
 public:
  /// The first shift comes from the pencil's diagonals and its size. The pencil must outlive this.
  ShiftedInverse(const Pencil& pencil, const Teuchos::ParameterList& settings);

  /// H = cycle(R), without the filter.
  void apply(const VectorBlock& R, const VectorBlock& H) const;

  /// Whether the shift suits a search for the eigenvalues up to this one.
  bool suits(double value) const;
  /// Sets the cycle up again, with a shift that does.
  void shiftFor(double value);

  double shift() const { return shift_; }
  const GradientFilter& filter() const { return *filter_; }
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  void setUp(double shift);

  const Pencil& pencil_;
  Teuchos::ParameterList settings_;
  double shift_ = 0;
  CrsMatrixPtr matrix_;
  OperatorPtr cycle_;
  std::optional<GradientFilter> filter_;
  std::vector<std::string> notes_;
};

}  // namespace KForm::Details
