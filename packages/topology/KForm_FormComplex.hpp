#pragma once

#include "KForm_Preconditioner.hpp"
#include "linalg/KForm_Conversions.hpp"
#include "topology/KForm_Hodge.hpp"

namespace KForm::Details {

using Form = Tpetra::Vector<>;

/// A checked complex with its inner products, and the parameters for its solvers. M_k stands for the user's
/// mass matrix times 2^-massExponent(k), whose largest entry is near 1.
class FormComplex {
 public:
  FormComplex(const CochainComplex& cochains, const Teuchos::ParameterList& parameters);

  Context context() const;
  int dimension() const { return static_cast<int>(cochains_.derivatives.size()); }
  const MapPtr& cells(int k) const { return spaces_[k].user; }
  bool hasMetric() const { return !masses_.empty(); }
  FormComplex withoutMetric() const;
  bool namesMethod() const { return parameters_.isParameter("method"); }
  int maxIterations() const;

  /// D_k and M_k in KForm's own numbering.
  const Matrix& derivativeMatrix(int k) const { return derivatives_[k]; }
  const Matrix& massMatrix(int k) const { return masses_[k].matrix; }

  /// It is even.
  int massExponent(int k) const { return hasMetric() ? masses_[k].exponent : 0; }

  /// The least magnitude of an entry of D_k.
  double smallestEntry(int k) const { return smallestEntries_[k]; }

  /// On the user's maps, for each column.
  MultiVector derivative(int k, const MultiVector& X) const;
  MultiVector divergence(int k, const MultiVector& X) const;  ///< D_k^T X.
  MultiVector timesMass(int k, const MultiVector& X) const;

  /// For a matrix on k-forms, with the derivatives that it is to know of. They are reversed for a matrix like
  /// D D^T.
  Teuchos::RCP<Preconditioner> preconditionerFor(const CrsMatrixPtr& A, int k,
                                                 const std::vector<Matrix>& derivatives,
                                                 bool isReversed) const;

 private:
  struct Mass {
    Matrix matrix;
    int exponent;
  };

  Mass scaledMass(int k) const;

  CochainComplex cochains_;
  Teuchos::ParameterList parameters_;
  std::vector<Space> spaces_;
  std::vector<Matrix> derivatives_;
  std::vector<Mass> masses_;
  std::vector<double> smallestEntries_;
};

/// The same values on a map that gives each rank as many.
inline MultiVector onMap(const MultiVector& vectors, const MapPtr& map) { return {vectors, map, 0}; }

/// A Tpetra matrix in KForm's own numbering.
CrsMatrixPtr assembled(const Matrix& A);

}  // namespace KForm::Details
