#include "smoothing/patch/KForm_SubdomainSmoother.hpp"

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
    Vectors::apply(matrix_.context(), matrix_.local, matrix_.columns->withGhosts(x, 1), y, alpha, beta);
  }

  /// x += alpha (this)^T y.
  void addTransposed(double alpha, const Array<const double>& y, const Array<double>& x) const {
    const Halo& halo = *matrix_.columns;
    const auto sums = halo.ghosts() == 0 ? x : halo.workArray(1);
    if (halo.ghosts() > 0) {
      Kernels::copy(x, slice(sums, 0, halo.owned()));
      Kernels::setZero(slice(sums, halo.owned(), halo.size()));
    }
    Vectors::addTransposed(matrix_.context(), matrix_.local, y, sums, alpha);
    const auto owned = halo.summed(sums, 1);
    if (halo.ghosts() > 0) Kernels::copy(owned, x);
  }

 private:
  Matrix matrix_;
};

/// This rank's subdomains of one colour.
struct SubdomainColour {
  Context context;
  FewRows selection;
  FewRows rows;  // Of A.
  Kernels::CholeskyFactor factor;
  Array<double> change;

  SubdomainColour(const System& A, const Matrix& chosen)
      : context(A.context()),
        selection(chosen),
        rows(multiply(chosen, A.matrix())),
        change(allocate<double>("subdomain change", chosen.local.rows)) {
    const Matrix block = multiply(rows.matrix(), transpose(chosen));
    runTogether(block.comm(), [&] { factor = choleskyFactor(A.context(), block.local); });
  }
};

class SubdomainSmoother : public Smoother {
 public:
  SubdomainSmoother(const System& A, SmootherPtr primary, const std::vector<Matrix>& selections)
      : Smoother(A), primary_(std::move(primary)) {
    for (const Matrix& chosen : selections) colours_.emplace_back(A, chosen);
  }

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
      Kernels::solveFactorised(colour.context, colour.factor, colour.change);
      colour.selection.addTransposed(1, colour.change, x);
      colour.rows.addTransposed(-1, colour.change, r);
    }
  }

  void goBackward(const Array<const double>& b, const Array<double>& x) const {
    for (auto colour = colours_.rbegin(); colour != colours_.rend(); ++colour) {
      colour->selection.apply(b, colour->change, 1, 0);
      colour->rows.apply(x, colour->change, -1, 1);
      Kernels::solveFactorised(colour->context, colour->factor, colour->change);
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
  return selections.empty() ? primary
                            : std::make_shared<SubdomainSmoother>(A, std::move(primary), selections);
}

}  // namespace KForm::Details
