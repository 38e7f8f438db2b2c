#pragma once

#include "linalg/KForm_Application.hpp"
#include "preconditioners/KForm_ComplexLevels.hpp"
#include "preconditioners/KForm_Staleness.hpp"

namespace KForm::Details {

/// Sets Z = M R for a preconditioner M, and rest = R - A Z.
using CycleWithResidual = std::function<void(const MultiVector& R, MultiVector& Z, MultiVector& rest)>;

/// One cycle from a zero guess on Input::system. The constructor asks the catalogue for the method's plan,
/// turns the plan into XML, and sets up the hierarchy from that.
class Multigrid : public FunctionOperator {
 public:
  /// `before` is the hierarchy of an earlier matrix with the same pattern and settings, or null.
  /// `solved` is a complex symmetric matrix that is to get a complex cycle, or null. It is the input's own
  /// matrix, or the one for which that is the preconditioner's matrix.
  Multigrid(const Input& input, const Teuchos::ParameterList& settings, const Multigrid* before = nullptr,
            const PairedMatrix* solved = nullptr);
  /// The coarse levels of `before`, which must suit the input, under a new smoother. A wave's cycle stays
  /// whole.
  Multigrid(const Multigrid& before, const Input& input);
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;
  ~Multigrid() override = default;

  const Context& context() const { return context_; }
  const Teuchos::ParameterList& factories() const { return factories_; }
  const Hierarchy& hierarchy() const { return hierarchy_; }
  const Summary& summary() const { return hierarchy_.summary; }
  const NullSpaceFindings& findings() const { return hierarchy_.findings; }

  /// Whether the cycle is auto's own, and a search has ruled out harmonic fields.
  bool hasPlainTopology() const { return hasPlainTopology_; }

  /// Whether the next matrix had better keep these coarse levels; see KForm_Staleness.hpp.
  bool suits(const Input& input) const;
  /// The same for a wave's cycle, with the "Wave mass" of the settings.
  bool suitsWave(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings) const;
  /// What such a cycle was made for, without the user's matrix.
  const Input& inputOfWave() const { return wave_.value().input; }
  /// The cycles count their applications there.
  CycleAccount& account() const { return *account_; }

  /// Whether all ranks must destroy it together.
  bool holdsFactors() const { return complex_.holdsFactors; }

  /// The cycle as a function that also returns its residual. The three vectors must be distinct and of
  /// constant stride. Null unless the last sweep gives the residual for less than a product with A.
  CycleWithResidual withResidual() const;

  /// The complex cycle on the vectors of the real form, or null if there is none. The second is the same with
  /// the residual of the solved matrix, as withResidual.
  OperatorPtr complexCycle() const;
  CycleWithResidual complexWithResidual() const;

 private:
  /// Returns whether they are ruled out.
  bool addHarmonicFields(const Input& input, bool hasLanes, bool searchesAlways);
  void cycle(const MultiVector& B, MultiVector& X) const;

  Context context_;
  ReusePtr reuse_;
  Teuchos::ParameterList factories_;
  Hierarchy hierarchy_;
  ComplexCycle complex_;
  bool hasPlainTopology_ = false;
  std::optional<Matrix> fields_;      // The harmonic ones that the real cycle corrects.
  std::optional<Likeness> likeness_;  // Of the matrix of the coarse levels. Empty if no other may keep them.
  struct KeptWave {
    Input input;
    Array<const double> massDiagonal;
  };
  std::optional<KeptWave> wave_;  // Set if the likeness is a wave's.
  std::shared_ptr<CycleAccount> account_ = std::make_shared<CycleAccount>();
};

/// Whether recompute keeps prolongators under these settings.
bool reusesProlongators(const Teuchos::ParameterList& settings);

}  // namespace KForm::Details
