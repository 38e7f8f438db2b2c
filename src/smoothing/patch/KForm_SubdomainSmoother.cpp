#include "smoothing/patch/KForm_SubdomainSmoother.hpp"

#include "linalg/KForm_ComplexMatrix.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "smoothing/direct/KForm_SparseCholesky.hpp"

namespace KForm::Details {
namespace {

/// A matrix with few rows and a column for each unknown. Its products touch only those rows.
class FewRows {
 public:
  explicit FewRows(Matrix matrix) : matrix_(std::move(matrix)) {}

  const Matrix& matrix() const { return matrix_; }

  /// y = alpha (this) x + beta y.
  void apply(const Array<const double>& x, const Array<double>& y, double alpha, double beta) const {
    Vectors::apply(matrix_.context(), matrix_.local, matrix_.columns->withGhosts(x, matrix_.lanes()), y,
                   alpha, beta);
  }

  /// x += alpha (this)^T y.
  void addTransposed(double alpha, const Array<const double>& y, const Array<double>& x) const {
    const Halo& halo = *matrix_.columns;
    const auto sums = halo.ghosts() == 0 ? x : halo.workArray(matrix_.lanes());
    if (halo.ghosts() > 0) {
      Kernels::copy(x, slice(sums, 0, x.size()));
      Kernels::setZero(slice(sums, x.size(), sums.size()));
    }
    Vectors::addTransposed(matrix_.context(), matrix_.local, y, sums, alpha);
    const auto owned = halo.summed(sums, matrix_.lanes());
    if (halo.ghosts() > 0) Kernels::copy(owned, x);
  }

 private:
  Matrix matrix_;
};

/// The exact solver of a rank's own block.
class BlockSolver : public SystemSmoother {
 public:
  explicit BlockSolver(const Matrix& block) : SystemSmoother(std::make_shared<System>(block)) {
    runTogether(block.comm(), [&] { factor_ = choleskyFactor(block.context(), block.local); });
  }

  /// It always starts from zero.
  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool /*fromZero*/) const override {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      Kernels::copy(readColumn(B, j), writeColumn(X, j));
      Kernels::solveFactorised(system().context(), factor_, writeColumn(X, j));
    }
  }

 private:
  Kernels::CholeskyFactor factor_;
};

/// This rank's subdomains of one colour.
struct SubdomainColour {
  FewRows selection;
  FewRows rows;  // Of A.
  Array<double> change;
  std::function<void()> solve;  // Overwrites `change` with the solution.
};

SubdomainColour realColour(const System& A, const Matrix& chosen) {
  const Matrix rows = multiply(chosen, A.matrix());
  const Matrix block = multiply(rows, transpose(chosen));
  Kernels::CholeskyFactor factor;
  runTogether(block.comm(), [&] { factor = choleskyFactor(A.context(), block.local); });
  const auto change = allocate<double>("subdomain change", chosen.local.rows);
  return {FewRows(chosen), FewRows(rows), change,
          [context = A.context(), factor, change] { Kernels::solveFactorised(context, factor, change); }};
}

SubdomainColour lossyColour(const LossyMatrix& A, const Matrix& chosen) {
  constexpr int steps = 2;  // A third saves no iteration.
  const Matrix sum = multiply(chosen, A.sum.matrix());
  const Matrix losses = multiply(chosen, A.losses);
  const Matrix injection = transpose(chosen);
  const Matrix block = multiply(sum, injection);
  const SmootherPtr solver =
      segmentSolver(complexSystem(lossySum(block, multiply(losses, injection), A.sign)), A.sign,
                    std::make_shared<BlockSolver>(block), steps);
  const auto change = allocate<double>("subdomain change", std::size_t{2} * chosen.local.rows);
  const auto work = std::make_shared<CorrectionVectors>();
  reserve(work->rightSide, solver->unknowns(), 1);
  reserve(work->solution, solver->unknowns(), 1);
  return {FewRows(complexSum({{1, chosen}})), FewRows(lossySum(sum, losses, A.sign)), change,
          [solver, change, work] {
            Kernels::copy(change, writeColumn(work->rightSide, 0));
            solver->smooth(work->rightSide, work->solution, Pass::After, true);
            Kernels::copy(readColumn(work->solution, 0), change);
          }};
}

class SubdomainSmoother : public Smoother {
 public:
  SubdomainSmoother(SmootherPtr primary, std::vector<SubdomainColour> colours)
      : Smoother(*primary), primary_(std::move(primary)), colours_(std::move(colours)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    if (pass == Pass::Before) {
      reserve(residual_, unknowns(), B.getNumVectors());
      return smoothWithResidual(B, X, pass, fromZero, residual_);
    }
    goBackward(B, X, fromZero);

    primary_->smooth(B, X, pass, false);
  }

  NullSpaceFindings findings() const override { return primary_->findings(); }

  double addedEntries() const override { return primary_->addedEntries(); }

  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override {
    primary_->residual(B, X, R);
  }

  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                          MultiVector& R) const override {
    if (pass == Pass::After) {
      goBackward(B, X, fromZero);
      return primary_->smoothWithResidual(B, X, pass, false, R);
    }
    primary_->smoothWithResidual(B, X, pass, fromZero, R);
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) goForward(writeColumn(R, j), writeColumn(X, j));
  }

  bool endsWithResidual() const override { return primary_->endsWithResidual(); }

 private:
  void goForward(const Array<double>& r, const Array<double>& x) const {
    for (const SubdomainColour& colour : colours_) {
      colour.selection.apply(r, colour.change, 1, 0);
      colour.solve();
      colour.selection.addTransposed(1, colour.change, x);
      colour.rows.addTransposed(-1, colour.change, r);
    }
  }

  void goBackward(const Array<const double>& b, const Array<double>& x) const {
    for (auto colour = colours_.rbegin(); colour != colours_.rend(); ++colour) {
      colour->selection.apply(b, colour->change, 1, 0);
      colour->rows.apply(x, colour->change, -1, 1);
      colour->solve();
      colour->selection.addTransposed(1, colour->change, x);
    }
  }

  void goBackward(const MultiVector& B, MultiVector& X, bool fromZero) const {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      if (fromZero) Kernels::setZero(writeColumn(X, j));
      goBackward(readColumn(B, j), writeColumn(X, j));
    }
  }

  SmootherPtr primary_;
  std::vector<SubdomainColour> colours_;

  mutable MultiVector residual_;
};

}  // namespace

SmootherPtr withSubdomainSolves(const System& A, SmootherPtr primary, const std::vector<Matrix>& selections) {
  if (selections.empty()) return primary;
  std::vector<SubdomainColour> colours;
  colours.reserve(selections.size());
  for (const Matrix& chosen : selections) colours.push_back(realColour(A, chosen));
  return std::make_shared<SubdomainSmoother>(std::move(primary), std::move(colours));
}

SmootherPtr withSubdomainSolves(const LossyMatrix& A, SmootherPtr primary,
                                const std::vector<Matrix>& selections) {
  if (selections.empty()) return primary;
  std::vector<SubdomainColour> colours;
  colours.reserve(selections.size());
  for (const Matrix& chosen : selections) colours.push_back(lossyColour(A, chosen));
  return std::make_shared<SubdomainSmoother>(std::move(primary), std::move(colours));
}

}  // namespace KForm::Details
