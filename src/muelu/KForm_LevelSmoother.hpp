#pragma once

// KForm's smoothers as MueLu's levels hold them.

#include <MueLu_SmootherBase.hpp>
#include <functional>

#include "muelu/KForm_LevelData.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// A smoother that is made on first use. setUpHierarchy makes the smoothers after all the levels, so that
/// they reuse the memory that the coarsening has freed. A level's matrix can then be freed as soon as its
/// smoother has a copy.
class PendingSmoother {
 public:
  /// `note` is what the summary is to say of the smoother.
  PendingSmoother(const XpetraOperator& A, std::function<SmootherPtr()> make, std::string note = "",
                  ComplexSmoothing complex = {}, SmootherMaker remake = nullptr)
      : A_(&A),
        make_(std::move(make)),
        note_(std::move(note)),
        complex_(std::move(complex)),
        remake_(std::move(remake)) {}

  /// Makes the smoother on the first call, which must come on all ranks.
  const SmootherPtr& made();

  /// Whether this is a smoother of A. XML can give a level a smoother of another matrix than the level's own.
  bool smooths(const XpetraOperator& A) const { return &A == A_; }
  const std::string& note() const { return note_; }

  /// Empty once the smoother has been made.
  const ComplexSmoothing& complexForm() const { return complex_; }

  /// Makes the same kind of smoother for another matrix on the level. It may be null.
  const SmootherMaker& remake() const { return remake_; }

 private:
  const XpetraOperator* A_;
  std::function<SmootherPtr()> make_;
  SmootherPtr smoother_;
  std::string note_;
  ComplexSmoothing complex_;
  SmootherMaker remake_;
};

using PendingSmootherPtr = std::shared_ptr<PendingSmoother>;
using MueLuSmootherPtr = Teuchos::RCP<MueLu::SmootherBase<Scalar, LocalOrdinal, GlobalOrdinal, Node>>;

/// One pass of a smoother of A, for MueLu's cycle.
MueLuSmootherPtr levelSmoother(const SystemPtr& A, const PendingSmootherPtr& smoother, Pass pass);

/// The level's smoother under the name `role`, such as "PreSmoother". Null unless it is one of KForm's and,
/// if `pass` is given, runs that pass.
PendingSmootherPtr smootherOn(MueLu::Level& level, const std::string& role, std::optional<Pass> pass = {});

}  // namespace KForm::Details
