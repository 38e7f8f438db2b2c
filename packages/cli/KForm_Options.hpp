#pragma once

// The command line.

#include <Teuchos_ParameterList.hpp>
#include <optional>

#include "io/KForm_HostProblem.hpp"
#include "io/KForm_InputFile.hpp"
#include "linalg/KForm_Ranks.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "networks/KForm_Rips.hpp"

namespace KForm::Details {

struct NetworkOptions {
  std::string points;
  std::string links;
  std::string fence;
  std::vector<std::string> columns;
  int generate = 0;
  int holes = 0;
  int dimension = 2;
  double radius = 0;
  double maxSimplices = defaultMostSimplices;
};

struct Options {
  std::string command;
  ProblemFiles files;
  MeshSystem mesh;
  std::string rhs;
  std::string method;
  std::string xml;
  std::string savedXml;
  std::string solver;  ///< Empty for the one that suits the system.
  bool projectsRhs = false;
  InputLimits limits;
  // These three are empty to leave them to the XML or the library.
  std::optional<double> tolerance;
  std::optional<int> maxIterations;
  std::optional<int> restart;
  std::optional<int> recycle;
  std::string relativeTo;
  std::string guess;
  std::string history;
  std::string vtu;
  std::string massMatrix;
  std::optional<int> count;
  std::optional<double> target;
  NetworkOptions network;
  std::string input;
  bool metric = false;
  bool localise = false;
  std::optional<int> maxHarmonics;
  std::string output;
  bool json = false;
  bool timers = false;
};

/// Empty after help or the version was asked for and written to `out`.
std::optional<Options> parseOptions(int argc, const char* const* argv, std::ostream& out);

/// Those of --xml and --method.
Teuchos::ParameterList methodParameters(const Options& options, const Comm& comm);

}  // namespace KForm::Details
