#pragma once

// Checks of a user's vectors. They pass or throw on all ranks together.

#include <set>
#include <vector>

#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Throws unless X and Y are on the map and have the same number of columns, at least one, on all ranks. The
/// error's message begins with `fact`, and its input is one of the two names.
void checkVectors(const Map& map, const MultiVector& X, const MultiVector& Y, const std::string& fact,
                  const char* nameOfX, const char* nameOfY);

/// An operator as an application gets it: apply checks the vectors. That communicates only for a map or a
/// number of columns that has not been seen, so repeated calls cost nothing. All ranks make their maps
/// together, and so agree on which are new.
class CheckedOperator : public Operator {
 public:
  /// `transposed` may be null, and then `refusal` is the error for a transposed apply.
  CheckedOperator(OperatorPtr plain, OperatorPtr transposed, std::string refusal = "")
      : plain_(std::move(plain)), transposed_(std::move(transposed)), refusal_(std::move(refusal)) {}

  MapPtr getDomainMap() const override { return plain_->getDomainMap(); }
  MapPtr getRangeMap() const override { return plain_->getRangeMap(); }
  bool hasTransposeApply() const override { return transposed_ != nullptr; }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override;

 private:
  struct Seen {
    std::vector<MapPtr> maps;
    std::set<std::size_t> widths;
  };

  void check(const MultiVector& X, const MultiVector& Y) const;

  OperatorPtr plain_;
  OperatorPtr transposed_;
  std::string refusal_;
  mutable Seen seen_;
};

}  // namespace KForm::Details
