#pragma once

// The command line.

#include <optional>

#include "io/KForm_HostProblem.hpp"
#include "mesh/KForm_Gallery.hpp"

namespace KForm::Details {

struct Options {
  std::string command;
  ProblemFiles files;
  MeshSystem mesh;
  std::string rhs;
  std::string method;
  std::string xml;
  std::string solver = "cg";
  double tolerance = 1e-8;
  int maxIterations = 1000;
  std::string output;
  bool json = false;
  bool timers = false;
};

/// Empty after help or the version was asked for and written to `out`.
std::optional<Options> parseOptions(int argc, const char* const* argv, std::ostream& out);

}  // namespace KForm::Details
