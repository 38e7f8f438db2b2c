#pragma once

// The two halves of the module kform._core. The package's Python files convert the arrays before they get
// here.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace KForm::Details {

namespace py = pybind11;

template <class T>
py::array_t<T> arrayOf(const std::vector<T>& values) {
  return py::array_t<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

void bindSolver(py::module_& module);
void bindSimplices(py::module_& module);

}  // namespace KForm::Details
