#pragma once

// Conversions between Tpetra's objects, in the user's numbering, and KForm's own.

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

using CrsMatrixPtr = Teuchos::RCP<const CrsMatrix>;

/// A set of cells as the user numbers it, and as KForm does. Both maps give a rank the same cells in the
/// same order.
struct Space {
  MapPtr user;
  MapPtr contiguous;

  explicit Space(const MapPtr& map) : user(map), contiguous(contiguousMap(localSize(*map), map->getComm())) {}
  Space(MapPtr userMap, MapPtr contiguousMap)
      : user(std::move(userMap)), contiguous(std::move(contiguousMap)) {}
};

/// Whether all the indices of `map` are among those of `others`, on any rank.
bool isCoveredBy(const Map& map, const Map& others);

/// A copy with the given row and domain maps.
Teuchos::RCP<CrsMatrix> redistributed(const CrsMatrix& matrix, const MapPtr& rows, const MapPtr& columns);

/// The matrix redistributed to the given row map, or the matrix itself if it has that row map already.
CrsMatrixPtr withRowMap(const CrsMatrixPtr& matrix, const MapPtr& rows);

/// A non-owning view of a matrix whose row map is rows.user. It is valid as long as the matrix is.
Matrix viewOf(const Context& context, const CrsMatrix& matrix, const Space& rows, const Space& columns);

/// A copy of the vectors as a field, in the distribution of the space.
Field fieldOn(const MultiVector& vectors, const Space& space);

/// The map in which lane l of index i is i * lanes + l.
MapPtr laneMap(const MapPtr& indices, int lanes);

/// The lanes as one scalar matrix on lane maps; see Kernels::interleave.
Teuchos::RCP<CrsMatrix> assemble(const Matrix& matrix, const MapPtr& range, int rowLanes,
                                 const MapPtr& domain, const Array<const double>& spareDiagonal = {});

/// Vector j of vectors with a constant stride.
Array<const double> readColumn(const MultiVector& vectors, std::size_t j);
Array<double> writeColumn(MultiVector& vectors, std::size_t j);

/// Kernels::copy for each column. Both arguments need a constant stride.
void copyColumns(const MultiVector& from, MultiVector& to);

using Column = Tpetra::Vector<>;

/// Copies from an array to a Tpetra vector, and back.
Column columnOf(const MapPtr& map, const Array<const double>& values);
Array<double> valuesOf(const MultiVector& column);

/// Random values in [-1, 1) that depend on the seed and the rank.
void fillProbe(GlobalIndex seed, MultiVector& vector);

/// Reallocates `work`, uninitialised, unless it already has `count` vectors on the map.
void reserve(MultiVector& work, const MapPtr& map, std::size_t count);

/// Row i of `selection` has one entry, in some column j. Record i of the result is the field's record j.
Field selected(const Matrix& selection, const Field& field);

/// A matrix of one lane as a Tpetra matrix, and a view of that on the same arrays. The view is valid only as
/// long as the Tpetra matrix is. On the host path, and without `sorts`, nothing is copied.
///
/// Sorting costs a tenth of cSA's set-up, and only Ifpack2's and MueLu's factories need it.
std::pair<CrsMatrixPtr, Matrix> shareWithTpetra(const Matrix& matrix, const MapPtr& range,
                                                const MapPtr& domain, bool sorts);

}  // namespace KForm::Details
