#pragma once

// Distributed sparse matrices with lanes, and their products. Every function is called on all ranks.

#include "linalg/KForm_Halo.hpp"

namespace KForm::Details {

/// Rows and columns are numbered contiguously, whatever the user's maps are.
struct Matrix {
  MapPtr rows;
  HaloPtr columns;
  Sparse local;

  int lanes() const { return local.lanes; }
  const Comm& comm() const { return *rows->getComm(); }
  const Context& context() const { return columns->context(); }

  /// The same entries, for work in another context.
  Matrix in(const Context& other) const { return {rows, std::make_shared<Halo>(other, *columns), local}; }

  /// A matrix with the same rows and ghosts.
  Matrix with(Sparse entries) const { return {rows, columns, std::move(entries)}; }
};

/// A matrix without ghosts.
Matrix blockDiagonal(const Context& context, const MapPtr& rows, const MapPtr& columns, const Sparse& local);

/// A matrix from a rank's rows with global column indices.
Matrix localised(const Context& context, const MapPtr& rows, const MapPtr& columns,
                 const GlobalRows& entries);

/// B's own rows followed by those that are ghosts in the halo.
Matrix withGhostRows(const Matrix& B, const Halo& halo);

/// The rows that this rank holds, with global column indices.
GlobalRows globalRows(const Matrix& A);

/// B with its columns renumbered to match those of withGhostRows(B, halo).
Matrix alignedWithGhostRows(const Matrix& B, const Halo& halo);

/// The matrix with a one in column indices[i] of row i. The indices are local.
Matrix selection(const Context& context, const Array<int>& indices, const MapPtr& columns);

Matrix absolute(const Matrix& A);

Matrix scaled(const Matrix& A, double factor);

/// (A + A^T) / 2.
Matrix symmetricPart(const Matrix& A);

/// A one for each stored entry.
Matrix patternOf(const Matrix& A);

/// A^T A.
Matrix gram(const Matrix& A);

/// A x and A^T x for a matrix of one lane. They allocate, so they are for the set-up.
Array<double> times(const Matrix& A, const Array<double>& x);
Array<double> transposeTimes(const Matrix& A, const Array<const double>& x);

/// Values in [-1, 1) for the indices of a contiguous map, the same on any number of ranks.
Array<double> randomValues(const Map& cells);

/// A B, lane by lane. A has one lane or as many as B.
Matrix multiply(const Matrix& A, const Matrix& B);

Matrix transpose(const Matrix& A);

Matrix add(const Matrix& A, const Matrix& B);

/// A matrix of one lane without its stored zeros, nor the entries of at most `share` times their row's
/// largest.
Matrix withoutZeros(const Matrix& A, double share = 0);

/// P^T A P, lane by lane. A has one lane or as many as P.
Matrix galerkinProduct(const Matrix& P, const Matrix& A);

/// result[j] = sum_i weights[i] P_ij^2 over the rows of all ranks, for each owned column j and each lane.
Array<double> weightedSquares(const Matrix& P, const Array<const double>& weights, int weightLanes);

}  // namespace KForm::Details
