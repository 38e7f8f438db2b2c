#pragma once

// Between Tpetra's objects, in the user's numbering, and KForm's own.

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

/// The matrix with its rows on the ranks that the map names. If they are there, the matrix itself.
CrsMatrixPtr withRowMap(const CrsMatrixPtr& matrix, const MapPtr& rows);

/// Looks at the arrays of a matrix whose row map is rows.user, so it is valid as long as the matrix is.
Matrix viewOf(const CrsMatrix& matrix, const Space& rows, const Space& columns);

/// The vectors' values for the cells of the space.
Field fieldOn(const MultiVector& vectors, const Space& space);

/// The map in which lane l of index i is i * lanes + l.
MapPtr laneMap(const MapPtr& indices, int lanes);

/// The lanes as one scalar matrix on lane maps; see Kernels::interleave.
Teuchos::RCP<CrsMatrix> assemble(const Matrix& matrix, const MapPtr& range, int rowLanes,
                                 const MapPtr& domain, const Array<const double>& spareDiagonal = {});

/// Vector j of vectors with a constant stride.
Array<const double> readColumn(const MultiVector& vectors, std::size_t j);
Array<double> writeColumn(MultiVector& vectors, std::size_t j);

/// Kernels::copy for each of those vectors.
void copyColumns(const MultiVector& from, MultiVector& to);

using Column = Tpetra::Vector<>;

/// Copies, there and back.
Column columnOf(const MapPtr& map, const Array<const double>& values);
Array<double> valuesOf(const MultiVector& column);

/// Random values in [-1, 1) that depend on the seed and the rank.
void fillProbe(GlobalIndex seed, MultiVector& vector);

/// Makes `work` hold so many vectors on the map, unless it does.
void reserve(MultiVector& work, const MapPtr& map, std::size_t count);

/// The field's records for the rows of a matrix that has one entry in each.
Field selected(const Matrix& selection, const Field& field);

/// Makes a Tpetra matrix of a matrix of one lane, on the same arrays. If it `sorts` the rows or runs on a
/// device, those are new ones, and the matrix is then valid as long as the result is. Sorting costs a tenth
/// of cSA's set-up, and only Ifpack2's and MueLu's factories need it.
Teuchos::RCP<CrsMatrix> handOver(Matrix& matrix, const MapPtr& range, const MapPtr& domain, bool sorts);

}  // namespace KForm::Details
