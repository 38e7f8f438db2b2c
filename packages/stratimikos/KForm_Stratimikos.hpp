#pragma once

/// \file
/// KForm as a preconditioner of Stratimikos, for applications of Thyra and Teko. Link KForm::Stratimikos.

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <string>

namespace KForm {

/// Adds a "Preconditioner Type" to the builder. Its sublist of "Preconditioner Types" takes the parameters of
/// createPreconditioner, where the user data may also be Thyra's wrappers of Tpetra objects.
///
/// Under the name "MueLuRefMaxwell" or "MueLuMaxwell1" it takes that solver's list instead. It uses the
/// inputs and a sublist "KForm", and reports all other settings as unused.
void enableInStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name = "KForm");

}  // namespace KForm
