#include "preconditioners/KForm_RealFormCycle.hpp"

namespace KForm::Details {
namespace {

/// Computes the real part x and the imaginary part y of the result from those of the right side, f and g. It
/// may overwrite f and g.
using BlockSolve = std::function<void(MultiVector& f, MultiVector& g, MultiVector& x, MultiVector& y)>;

OperatorPtr onRealForm(const RealForm& given, const MapPtr& cells, const BlockSolve& solve) {
  const RealForm form{nullptr, given.unknowns, given.sign};  // Splitting a vector needs no matrix.
  const auto rightSides = std::make_shared<MultiVector>(cells, 2);
  const auto solutions = std::make_shared<MultiVector>(cells, 2);
  const std::array parts = {rightSides->getVectorNonConst(0), rightSides->getVectorNonConst(1),
                            solutions->getVectorNonConst(0), solutions->getVectorNonConst(1)};
  return std::make_shared<FunctionOperator>(form.unknowns, [=](const MultiVector& B, MultiVector& X) {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      form.split(readColumn(B, j), *rightSides);
      solve(*parts[0], *parts[1], *parts[2], *parts[3]);
      form.join(*solutions, writeColumn(X, j));
    }
  });
}

}  // namespace

OperatorPtr axelssonCycle(const RealForm& form, const OperatorPtr& cycle) {
  const System losses(symmetricPart(form.lossesOf(*form.matrix)), cycle->getRangeMap());
  return onRealForm(form, cycle->getRangeMap(),
                    [cycle, losses](MultiVector& f, MultiVector& g, MultiVector& x, MultiVector& y) {
                      f.update(1, g, 1);
                      cycle->apply(f, x);
                      losses.apply(x, g, -1, 1);
                      cycle->apply(g, y);
                      x.update(-1, y, 1);
                    });
}

OperatorPtr blockDiagonalCycle(const RealForm& form, const OperatorPtr& cycle) {
  return onRealForm(form, cycle->getRangeMap(),
                    [cycle](MultiVector& f, MultiVector& g, MultiVector& x, MultiVector& y) {
                      g.scale(-1);
                      cycle->apply(f, x);
                      cycle->apply(g, y);
                    });
}

}  // namespace KForm::Details
