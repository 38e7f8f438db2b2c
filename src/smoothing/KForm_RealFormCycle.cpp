#include "smoothing/KForm_RealFormCycle.hpp"

namespace KForm::Details {

RealFormCycle::RealFormCycle(RealForm form, const MapPtr& cells, bool isIndefinite)
    : form_(std::move(form)),
      isIndefinite_(isIndefinite),
      imaginary_(symmetricPart(form_.losses), cells),
      rightSides_(cells, 2),
      solutions_(cells, 2),
      columns_({rightSides_.getVectorNonConst(0), rightSides_.getVectorNonConst(1),
                solutions_.getVectorNonConst(0), solutions_.getVectorNonConst(1)}) {
  form_.matrix.reset();  // Only a solver needs it.
}

void RealFormCycle::apply(const Cycle& cycle, const MultiVector& B, MultiVector& X) const {
  const auto& [f, g, x, y] = columns_;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    form_.split(readColumn(B, j), rightSides_);
    if (isIndefinite_) {
      g->scale(-1);
      cycle(*f, *x);
      cycle(*g, *y);
    } else {
      // The sum of the two block rows gives x + y, and the second then gives y.
      f->update(1, *g, 1);
      cycle(*f, *x);
      imaginary_.apply(*x, *g, -1, 1);
      cycle(*g, *y);
      x->update(-1, *y, 1);
    }
    form_.join(solutions_, writeColumn(X, j));
  }
}

}  // namespace KForm::Details
