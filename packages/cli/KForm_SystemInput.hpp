#pragma once

// What solve and check share: the system that the options describe, on all ranks.

#include "cli/KForm_Console.hpp"
#include "cli/KForm_Options.hpp"
#include "driver/KForm_Distribution.hpp"

namespace KForm::Details {

struct SystemInput {
  Problem problem;
  Teuchos::ParameterList parameters;  ///< With the user data.
  Teuchos::RCP<MultiVector> B;
  Teuchos::RCP<MultiVector> X;
  /// Whether a real matrix has complex right sides. Their imaginary parts are then the second half of the
  /// columns.
  bool hasDoubledColumns = false;
  std::unique_ptr<Mesh> mesh;  ///< On rank 0, if a picture is asked for.
  HostMatrix lowestOrder;      ///< With it, the embedding of the lowest order in a higher one.

  std::vector<std::string> notes;  ///< On rank 0, of how the files were read.

  double tolerance() const;
};

SystemInput loadSystem(const Options& options, Console& console);

/// Names the options in place of the solver's parameters.
std::string withOptions(const Message& message);

/// The same, followed by the files and options that stand for the message's other terms, such as A and D0.
std::string withSources(const Message& message, const Options& options);

}  // namespace KForm::Details
