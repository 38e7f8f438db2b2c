#pragma once

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

/// Gives the full contract of Tpetra::Operator::apply (alpha, beta, aliased or strided vectors) to a function
/// that needs distinct input and output vectors of constant stride.
class Application {
 public:
  /// Y = alpha M X + beta Y, where apply(B, result) overwrites the result with M B.
  template <class Apply>
  void run(const MapPtr& map, const MultiVector& X, MultiVector& Y, Scalar alpha, Scalar beta,
           const Apply& apply) {
    const bool copiesInput = !X.isConstantStride() || overlap(X, Y);
    if (copiesInput) {
      reserve(input_, map, X.getNumVectors());
      Tpetra::deep_copy(input_, X);
    }
    const bool isDirect = alpha == 1 && beta == 0 && Y.isConstantStride();
    if (!isDirect) reserve(output_, map, X.getNumVectors());
    apply(copiesInput ? input_ : X, isDirect ? Y : output_);
    if (!isDirect) Y.update(alpha, output_, beta);
  }

 private:
  static bool overlap(const MultiVector& X, const MultiVector& Y) {
    const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const std::less<> before;
    return before(x.data(), y.data() + y.span()) && before(y.data(), x.data() + x.span());
  }

  MultiVector input_;
  MultiVector output_;
};

using OperatorPtr = std::shared_ptr<const Operator>;

/// Wraps function(X, Y), which overwrites Y with M X, as a square operator without a transpose.
class FunctionOperator : public Operator {
 public:
  using Function = std::function<void(const MultiVector&, MultiVector&)>;

  FunctionOperator(MapPtr map, Function function) : map_(std::move(map)), function_(std::move(function)) {}

  MapPtr getDomainMap() const override { return map_; }
  MapPtr getRangeMap() const override { return map_; }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = 1, Scalar beta = 0) const override {
    if (mode != Teuchos::NO_TRANS) throw std::logic_error("A FunctionOperator has no transpose.");
    application_.run(map_, X, Y, alpha, beta, function_);
  }

 private:
  MapPtr map_;
  Function function_;
  mutable Application application_;
};

}  // namespace KForm::Details
