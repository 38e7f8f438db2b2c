#pragma once

#include <MueLu_Hierarchy_fwd.hpp>
#include <Teuchos_ParameterList.hpp>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "base/KForm_Summary.hpp"
#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "muelu/KForm_Reuse.hpp"
#include "smoothing/KForm_RealFormCycle.hpp"

namespace KForm::Details {

/// A MueLu hierarchy, set up for one matrix. Its interface needs none of MueLu's heavy headers.
class Multigrid : public Operator {
 public:
  using Hierarchy = MueLu::Hierarchy<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// From checked settings. `before` is the hierarchy of an earlier matrix with the same pattern and
  /// settings, or null.
  Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Multigrid* before = nullptr);

  /// For a cycle within a smoother, whose finest level has the given "Aggregates".
  Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Aggregates& aggregates);

  MapPtr getDomainMap() const override { return unknowns_; }
  MapPtr getRangeMap() const override { return unknowns_; }
  bool hasTransposeApply() const override { return !realForm_; }

  const Teuchos::ParameterList& factories() const { return factories_; }
  const Summary& summary() const { return summary_; }

  /// Y = alpha (one cycle on X, from a zero guess) + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override;

  /// For a user's vectors.
  void check(const MultiVector& X, const MultiVector& Y) const { check_(*unknowns_, X, Y); }

  /// X = one cycle on B. Returns B - A X if the last smoother forms that, and otherwise null. It lasts until
  /// the next cycle.
  const MultiVector* applyWithResidual(const MultiVector& B, MultiVector& X) const;

  /// One cycle on the real system, for separate vectors of constant stride.
  void cycle(const MultiVector& B, MultiVector& X, bool fromZero) const;

 private:
  void setUp(const Input& input, const Teuchos::ParameterList& settings,
             const std::function<void()>& fillFinestLevel);

  Context context_;

  std::optional<RealFormCycle> realForm_;
  Teuchos::RCP<const Map> unknowns_;
  Teuchos::RCP<Hierarchy> hierarchy_;
  Teuchos::ParameterList factories_;
  Summary summary_;
  ReusePtr reuse_;
  int verbosity_ = 0;
  mutable Application application_;
  mutable VectorCheck check_;
};

/// The input of a hierarchy. One that follows an earlier hierarchy and reuses it does not check the
/// derivatives again.
Input inputOfHierarchy(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings, bool isRecomputed);

}  // namespace KForm::Details
