#include "preconditioners/KForm_HarmonicCorrection.hpp"

#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Transfer.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_CycleMaker.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"
#include "smoothing/direct/KForm_CoarseSolver.hpp"
#include "smoothing/direct/KForm_SparseCholesky.hpp"
#include "smoothing/patch/KForm_SubdomainSmoother.hpp"

namespace KForm::Details {
namespace {

class HarmonicCorrection : public Smoother {
 public:
  HarmonicCorrection(const System& A, SmootherPtr cycle, const Matrix& Z)
      : Smoother(A),
        cycle_(std::move(cycle)),
        fields_(A, Z, LaneRoles{}),
        image_(A, multiply(A.matrix(), Z), LaneRoles{}),
        solver_(solverOfFields(coarseSystem(multiply(transpose(Z), image_.matrix()), A, fields_, {}), A)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool /*fromZero*/) const override {
    correctBefore(B);
    cycle_->smooth(work_.residual, X, pass, true);
    correctAfter(X);
  }

  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool /*fromZero*/,
                          MultiVector& R) const override {
    correctBefore(B);
    cycle_->smoothWithResidual(work_.residual, X, pass, true, R);
    correctAfter(X);
    image_.prolong(work_.second, R, -1, 1);
  }

  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    cycle_->residual(B, X, R);
  }

  bool endsWithResidual() const override { return cycle_->endsWithResidual(); }

 private:
  struct Work {
    MultiVector residual;   ///< After the first correction.
    MultiVector rightSide;  ///< This and the next two have a row for each field.
    MultiVector first;
    MultiVector second;
  };

  void correctBefore(const MultiVector& B) const {
    reserve(work_.residual, unknowns(), B.getNumVectors());
    for (MultiVector* vectors : {&work_.rightSide, &work_.first, &work_.second})
      reserve(*vectors, fields_.coarseUnknowns(), B.getNumVectors());
    fields_.restrictTo(B, work_.rightSide, 1);
    solver_->smooth(work_.rightSide, work_.first, Pass::Before, true);
    copyColumns(B, work_.residual);
    image_.prolong(work_.first, work_.residual, -1, 1);
  }

  /// X holds the cycle's correction, and gets both corrections on the fields.
  void correctAfter(MultiVector& X) const {
    fields_.restrictTo(work_.residual, work_.rightSide, 1);
    image_.restrictTo(X, work_.second, 1);
    work_.rightSide.update(-1, work_.second, 1);
    solver_->smooth(work_.rightSide, work_.second, Pass::After, true);
    work_.first.update(1, work_.second, 1);
    fields_.prolong(work_.first, X, 1, 1);
  }

  SmootherPtr cycle_;
  Transfer fields_;
  Transfer image_;  // A Z.
  SmootherPtr solver_;
  mutable Work work_;
};

}  // namespace

SmootherPtr solverOfFields(const SystemPtr& E, const System& A) {
  constexpr int multiplicationsPerEntry = 300;
  const Matrix& matrix = E->matrix();
  const Comm& comm = matrix.comm();
  if (globalSize(*matrix.rows) <= innerCoarseSize) return coarseSolver(E, {});
  const Matrix all = gatheredComponents(A.context(), matrix.rows, filled("labels", matrix.local.rows, 0.0),
                                        filled("flags", matrix.local.rows, 1.0), INFINITY);
  const Sparse block = multiply(multiply(all, matrix), transpose(all)).local;
  const double operations =
      block.rows == 0 ? 0 : eliminationOf({toHost(block.offsets), toHost(block.columns)}).operations;
  const bool isAffordable = maxOverRanks(comm, operations) <=
                            multiplicationsPerEntry * maxOverRanks(comm, A.matrix().local.entries());
  return isAffordable ? withSubdomainSolves(*E, defaultSmoother(E, 1), {all}) : defaultSmoother(E, 2);
}

SmootherPtr withHarmonicCorrection(const System& A, SmootherPtr cycle, const Matrix& Z) {
  return std::make_shared<HarmonicCorrection>(A, std::move(cycle), Z.in(A.context()));
}

}  // namespace KForm::Details
