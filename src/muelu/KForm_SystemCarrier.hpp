#pragma once

#include <Xpetra_TpetraMultiVector.hpp>
#include <utility>

#include "muelu/KForm_LevelData.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// What a level's "A" is beside an operator of Xpetra, if KForm has made it.
class SystemCarrier {
 public:
  explicit SystemCarrier(SystemPtr system) : system_(std::move(system)) {}
  virtual ~SystemCarrier() = default;

  const SystemPtr& system() const { return system_; }

  void adopt(SmootherPtr smoother) const { smoother_ = std::move(smoother); }

  /// Frees the system, if a smoother can give the residuals.
  void releaseSystem() const {
    if (smoother_) system_.reset();
  }

  /// Room for a smoother's residual. If it `isNext`, the next call for a residual returns it.
  MultiVector& roomForResidual(const MapPtr& unknowns, std::size_t columns, bool isNext) const {
    reserve(nextResidual_, unknowns, columns);
    hasNextResidual_ = isNext;
    return nextResidual_;
  }

 protected:
  void computeResidual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const {
    // A smoother holds lanes in single precision, and the cycle is only symmetric with those same entries.
    if (std::exchange(hasNextResidual_, false)) {
      copyColumns(nextResidual_, Xpetra::toTpetra(R));
    } else if (smoother_ && (!system_ || system_->lanes() > 1)) {
      smoother_->residual(Xpetra::toTpetra(B), Xpetra::toTpetra(X), Xpetra::toTpetra(R));
    } else {
      system_->residual(Xpetra::toTpetra(B), Xpetra::toTpetra(X), Xpetra::toTpetra(R));
    }
  }

 private:
  mutable SystemPtr system_;
  mutable SmootherPtr smoother_;
  mutable MultiVector nextResidual_;
  mutable bool hasNextResidual_ = false;
};

}  // namespace KForm::Details
