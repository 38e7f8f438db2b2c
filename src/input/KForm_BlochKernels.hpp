#pragma once

// The loops of KForm_Bloch.hpp. G is the real form of a complex gradient, so its global columns 2 j and 2 j +
// 1 belong to node j.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// A gradient without phases. Each row has -1 in a column of the edge's *tail*, and 1 in one of its *head*.
/// The head is the node whose entry has the larger real part. The row of an edge without two nodes is empty.
Sparse gradientWithoutPhases(const Sparse& G, const Numbering& columns);

/// The interpolation of nodal vectors. With the vector t from an edge's tail to its head, an entry g of G
/// gives g t / 2 at the head, and -g t / 2 at the tail. Column c of G gives the columns t.width * c and on.
GlobalRows interpolationWithPhases(const Sparse& G, const Numbering& columns, const Sparse& plain,
                                   const Field& t);

}  // namespace KForm::Details::Kernels
