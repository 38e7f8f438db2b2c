#pragma once

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The pass after the coarse correction is the adjoint of the one before, which keeps the cycle symmetric.
enum class Pass { Before, After };

class Smoother {
 public:
  explicit Smoother(const System& system)
      : unknowns_(system.unknowns()),
        entries_(static_cast<double>(system.matrix().local.entries()) * system.roles().used),
        findings_(system.energies().findings) {}
  virtual ~Smoother() = default;

  const MapPtr& unknowns() const { return unknowns_; }

  /// The number of entries in this rank's rows of A, over all lanes in use.
  double entries() const { return entries_; }
  /// The same for the matrices of any further spaces that the smoother works in.
  virtual double addedEntries() const { return 0; }

  /// Those of the smoother's system, and of its own set-up.
  virtual NullSpaceFindings findings() const { return findings_; }

  /// Improves X as a solution of A X = B. With `fromZero`, X is only written.
  virtual void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const = 0;

  /// R = B - A X. A smoother that has its own form of A uses that, so that the system can be freed.
  virtual void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const = 0;

  /// Smooths, and sets R = B - A X for the new X. Some smoothers get R as a by-product.
  virtual void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                                  MultiVector& R) const {
    smooth(B, X, pass, fromZero);
    residual(B, X, R);
  }

  /// Whether smoothWithResidual, in Pass::After, gets R for less than a product with A.
  virtual bool endsWithResidual() const { return false; }

 protected:
  /// For a smoother whose `smooth` works on one vector.
  void smoothEachColumn(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j)
      smooth(*B.getVector(j), *X.getVectorNonConst(j), pass, fromZero);
  }

 private:
  MapPtr unknowns_;
  double entries_;
  NullSpaceFindings findings_;
};

/// A smoother that keeps its system.
class SystemSmoother : public Smoother {
 public:
  explicit SystemSmoother(SystemPtr system) : Smoother(*system), system_(std::move(system)) {}

  const System& system() const { return *system_; }
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const final {
    system_->residual(B, X, R);
  }

 private:
  SystemPtr system_;
};

using SmootherPtr = std::shared_ptr<const Smoother>;
using SmootherMaker = std::function<SmootherPtr(const SystemPtr& A)>;

/// Makes a level's smoother for a complex system Z in place of the level's own.
using ComplexSmootherMaker = std::function<SmootherPtr(const SystemPtr& Z, double dampingOfPatches)>;

/// What a complex cycle needs of a level's smoother.
struct ComplexSmoothing {
  ComplexSmootherMaker make = nullptr;  ///< Null if the smoother has no complex form.
  std::vector<Matrix> subdomains = {};  ///< Those of the thin cells, which `make` leaves out.
};

/// The work vectors of a correction from another space.
struct CorrectionVectors {
  MultiVector residual;
  MultiVector rightSide;  ///< In the other space, as is the solution.
  MultiVector solution;
};

}  // namespace KForm::Details
