#pragma once

// Guards that set the global state that MueLu reads, and restore it at the end of a scope.

#include <MueLu_VerboseObject.hpp>

#include "base/KForm_Locale.hpp"

namespace KForm::Details {

/// MueLu's verbosity is global, and an application's own hierarchies must keep theirs.
class VerbosityScope {
 public:
  explicit VerbosityScope(MueLu::VerbLevel level) { MueLu::VerboseObject::SetDefaultVerbLevel(level); }
  VerbosityScope(const VerbosityScope&) = delete;
  VerbosityScope& operator=(const VerbosityScope&) = delete;
  ~VerbosityScope() { MueLu::VerboseObject::SetDefaultVerbLevel(before_); }

 private:
  MueLu::VerbLevel before_ = MueLu::VerboseObject::GetDefaultVerbLevel();
};

/// The global state during a set-up. MueLu prints nothing unless the XML sets a verbosity.
struct SetUpScope {
  VerbosityScope quiet{MueLu::None};
  /// MueLu reads its own defaults from XML with atof, and under a decimal comma a damping of 1.33 would be 1.
  CLocaleScope locale;
};

}  // namespace KForm::Details
