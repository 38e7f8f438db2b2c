#pragma once

#include <optional>
#include <string>

#include "io/KForm_FileMatrix.hpp"
#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

/// A matrix with the complex that it belongs to.
struct HostProblem {
  HostMatrix A;
  std::vector<HostMatrix> derivatives;
  Table coordinates;  ///< Without columns if there are none.
  std::optional<int> degree;
  Table orders = {};  ///< Of a hierarchical basis of high order. Without columns if there are none.
  HostMatrix embedding =
      {};  ///< Of the lowest order in any basis of high order. Without rows if there is none.
  HostMatrix imaginary = {};  ///< Of a complex system, whose real part is A.
  HostMatrix definite = {};   ///< What stands for A in the preconditioner, as K + w^2 M does for K - w^2 M.

  HostMatrix definiteImaginary = {};  ///< Its imaginary part. Without rows if that is the matrix's own.
  HostMatrix highOrderGradient = {};  ///< Without rows if there is none.
  Table source = {};  ///< The system's own right side, which is real. Without columns if it has none.

  HostMatrix interpolation = {};        ///< Of nodal vectors. Without rows if there is none.
  Table nullspace = {};                 ///< A basis of constant forms, in place of coordinates.
  std::vector<std::string> notes = {};  ///< On how the files were read.
  HostMatrix faceInterpolation = {};    ///< Without rows if there is none.
  Parts<HostMatrix> waveMass = {};      ///< Likewise, as is its imaginary part.
  /// Without rows unless D0 has Bloch phases. derivatives[0] then has the squared moduli, and serves to
  /// partition.
  Parts<HostMatrix> complexGradient = {};

  bool isComplex() const { return imaginary.rows > 0; }
};

struct ProblemFiles {
  std::vector<std::string> matrices;  ///< A is their sum.
  std::vector<std::string> derivatives;
  std::vector<std::string> coordinates;  ///< One table, or one file for each axis.
  std::string orders = {};
  std::string embedding = {};
  std::vector<std::string> preconditionerMatrices = {};  ///< Their sum stands for A in the preconditioner.
  std::string highOrderGradient = {};
  std::vector<std::string> nullspace = {};  ///< As the coordinates.
  std::string interpolation = {};
  std::string faceInterpolation = {};
  std::string waveMass = {};
};

HostProblem readProblem(const ProblemFiles& files);

/// From the lowest-order unknowns to A's, by the orders or the embedding. Without rows for a problem of the
/// lowest order.
HostMatrix lowestOrderEmbedding(const HostProblem& problem);

/// K + iB as [K, -B; B, K], with the two parts of each unknown side by side.
HostMatrix realForm(const HostMatrix& K, const HostMatrix& B);

/// Complex vectors in that form, and back. An imaginary part without columns is zero.
Table interleaved(const Parts<Table>& vectors);
Parts<Table> separated(const Table& vectors);

/// A times a seeded random vector, which lies in the range of A even if that is singular.
Table randomRightSide(const HostMatrix& A);

/// The same, in the real form if the problem is complex.
Table randomRightSide(const HostProblem& problem);

/// The problem's source if it has one, and otherwise that.
Table defaultRightSide(const HostProblem& problem);

}  // namespace KForm::Details
