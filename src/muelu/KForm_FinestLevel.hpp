#pragma once

// How the user's data enters a hierarchy.

#include <MueLu_Hierarchy_fwd.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>
#include <functional>

#include "input/KForm_Input.hpp"
#include "muelu/KForm_Discretisation.hpp"
#include "muelu/KForm_LevelData.hpp"

namespace KForm::Details {

using MueLuHierarchy = MueLu::Hierarchy<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

/// Makes the "Discretisation" of the finest level, whose entry "User data" it is. It hands the checked data
/// over, so that MueLu frees them after their last use.
///
/// A's values may change in place between two set-ups. MueLu announces no set-up, but it calls DeclareInput
/// for the first request of any output. So each of KForm's factories requests the output `setUpEntry` along
/// with the finest A, and DeclareInput then checks the input anew. That output is never built.
class FinestLevel : public MueLu::SingleLevelFactoryBase {
 public:
  static constexpr const char* setUpEntry = "Set-up";

  /// Checks a matrix with the user's data.
  using Check = std::function<Details::Input(const CrsMatrixPtr& A)>;

  /// Both are null for a hierarchy that is set up only once.
  struct Source {
    CrsMatrixPtr A;
    Check check;
  };

  /// Puts A and this factory on the hierarchy's finest level.
  static void place(MueLuHierarchy& hierarchy, const XpetraOperatorPtr& A, const Details::Input& input,
                    Source source = {});

  /// That of the hierarchy to which the level belongs, or null.
  static const FinestLevel* above(MueLu::Level& level);

  /// Makes the next level of at most so many unknowns the last.
  void endHierarchyAt(long long size) const;

  const Context& context() const { return context_; }

  FinestLevel(Context context, MueLuHierarchy& hierarchy, Source source);
  void DeclareInput(MueLu::Level& level) const override;
  void Build(MueLu::Level& level) const override;

 private:
  /// Unless the level still holds checked data.
  void checkAgain(MueLu::Level& level) const;

  Context context_;
  MueLuHierarchy& hierarchy_;
  Source source_;
};

}  // namespace KForm::Details
