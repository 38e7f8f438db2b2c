#pragma once

// Which gradients lie in the null space of a pencil's K. `input` is that of a shifted K.

#include "input/KForm_Input.hpp"
#include "modes/KForm_Pencil.hpp"

namespace KForm::Details {

/// D with every column emptied that K does not take to zero.
Matrix withoutStiffColumns(const Pencil& pencil, const Matrix& D);

/// The derivative onto the pencil's unknowns, with every column emptied that touches a fixed row or that K
/// does not take to zero. Of a complex pencil, it is a real form. Throws if K has a mass term everywhere, or
/// if the input lacks the gradients of a high order.
Matrix gradientsInNullSpace(const Pencil& pencil, const Input& input);

/// For an input without derivatives. Throws if K looks like a matrix on edges or faces.
void checkNoGradients(const Input& input);

/// The matrix that takes the real parts (0) or the imaginary parts (1) from a vector of a real form.
Matrix partOfPairs(const Context& context, const MapPtr& realForm, int part);

}  // namespace KForm::Details
