#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace KForm {

/// What a preconditioner's set-up chose and built. The same on all ranks.
struct Summary {
  struct Level {
    long long rows = 0;
    long long entries = 0;
    int lanes = 1;  ///< Independent problems that share the level's rows and entries.
    int ranks = 1;  ///< How many ranks have rows of the level.
    /// The most messages, and the most bytes, that a rank receives for one product with the level's matrix.
    int messages = 0;
    long long bytes = 0;
  };

  std::string method;
  int formDegree = 0;
  std::vector<Level> levels;       ///< From fine to coarse.
  double operatorComplexity = 1;   ///< The entries of all levels and lanes, over those of the finest.
  std::vector<std::string> notes;  ///< Choices that were made for the user, and inputs that went unused.
  /// Whether a coarse level has shown that the matrix is indefinite. False does not prove that it is
  /// definite.
  bool isIndefinite = false;
  /// The operator complexity, counting also the matrices D^T A D that the hybrid smoothers keep.
  double totalComplexity = 1;
  int coarseAge = 0;  ///< How many calls of recompute in a row have kept the coarse levels.

  /// What a solver holds of its earlier solutions, and the bound on that. All zero for a preconditioner.
  int recycledVectors = 0;
  int maxRecycledVectors = 0;
  long long maxRecycledBytes = 0;  ///< Of all ranks together.
};

/// Prints the hierarchy as a table.
std::ostream& operator<<(std::ostream& stream, const Summary& summary);

}  // namespace KForm
