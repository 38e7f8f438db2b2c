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
class FinestLevel : public MueLu::SingleLevelFactoryBase {
 public:
  /// Checks the user's data anew, for a second set-up of the same hierarchy.
  using Check = std::function<Details::Input(const CrsMatrixPtr& A)>;

  /// Puts A and this factory on the hierarchy's finest level.
  static void place(MueLuHierarchy& hierarchy, const XpetraOperatorPtr& A, const Details::Input& input,
                    Check check = {});

  /// That of the hierarchy to which the level belongs, or null.
  static const FinestLevel* above(MueLu::Level& level);

  /// Makes the next level of at most so many unknowns the last.
  void endHierarchyAt(long long size) const;

  FinestLevel(MueLuHierarchy& hierarchy, const Details::Input& input, Check check);
  void DeclareInput(MueLu::Level& level) const override;
  void Build(MueLu::Level& level) const override;

 private:
  MueLuHierarchy& hierarchy_;
  mutable DiscretisationPtr checked_;
  Check check_;
};

}  // namespace KForm::Details
