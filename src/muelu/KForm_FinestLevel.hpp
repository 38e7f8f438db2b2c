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

/// The factory of the finest level's "Discretisation". The factory itself is stored on that level as the
/// entry "User data". It keeps no pointer to the checked data, so MueLu frees them after their last reader.
///
/// A's values may change in place between two set-ups, and the input must then be checked again. MueLu does
/// not tell a factory that a set-up begins, but it calls DeclareInput at the first request for any of the
/// factory's outputs. So each of KForm's factories that reads the finest A also requests the dummy output
/// `setUpEntry`, and DeclareInput repeats the check. That output is never built.
class FinestLevel : public MueLu::SingleLevelFactoryBase {
 public:
  static constexpr const char* setUpEntry = "Set-up";

  /// Checks a matrix with the user's data.
  using Check = std::function<Details::Input(const CrsMatrixPtr& A)>;

  /// What a later set-up checks again. Both members are null for a hierarchy that is set up only once.
  struct Source {
    CrsMatrixPtr A;
    Check check;
  };

  /// Puts A and this factory on the hierarchy's finest level.
  static void place(MueLuHierarchy& hierarchy, const XpetraOperatorPtr& A, const Details::Input& input,
                    Source source = {});

  /// The FinestLevel of the hierarchy to which the level belongs, or null.
  static const FinestLevel* above(MueLu::Level& level);

  /// Makes the next level with at most `size` unknowns the coarsest.
  void endHierarchyAt(long long size) const;

  const Context& context() const { return context_; }

  FinestLevel(Context context, MueLuHierarchy& hierarchy, Source source);
  void DeclareInput(MueLu::Level& level) const override;
  void Build(MueLu::Level& level) const override;

 private:
  /// Checks the input again, unless the level still holds checked data.
  void checkAgain(MueLu::Level& level) const;

  /// Whether the application has given aggregates or a prolongator of its own. The nodes must then stay on
  /// the ranks that those have them on.
  bool holdsNodalData(MueLu::Level& level) const;

  Context context_;
  MueLuHierarchy& hierarchy_;
  Source source_;
};

}  // namespace KForm::Details
