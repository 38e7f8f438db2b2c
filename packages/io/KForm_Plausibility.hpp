#pragma once

// What the files of a system cannot say, and their contents show.

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

enum class Triangle { Both, Lower, Upper };

/// The side of the diagonal blocks on which all other entries lie, if they do.
Triangle storedTriangle(const HostMatrix& A, int blockSize);

/// Adds the mirror image of each entry outside the diagonal blocks.
HostMatrix mirrored(const HostMatrix& A, int blockSize);

/// In a mesh, the node that is nearest to the middle of an edge is at most two edges from one of its ends.
/// Returns whether that holds for nearly all of a sample. It does not if the coordinates' rows are in another
/// order.
bool coordinatesFit(const HostMatrix& gradient, const Table& points);

}  // namespace KForm::Details
