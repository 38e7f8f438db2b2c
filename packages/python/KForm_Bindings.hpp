#pragma once

// The two halves of the module kform._core. The package's Python files convert the arrays before they get
// here. Arrays pass through Python's buffer protocol and not through pybind11's classes for them. Those read
// NumPy's own structures, and before pybind11 2.12 they misread NumPy 2's without an error.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <algorithm>
#include <type_traits>

namespace KForm::Details {

namespace py = pybind11;

/// NumPy's name of a type.
template <class T>
std::string dtypeOf() {
  const std::string kind = std::is_floating_point_v<T> ? "float" : std::is_signed_v<T> ? "int" : "uint";
  return kind + std::to_string(8 * sizeof(T));
}

/// The memory of a NumPy array, which this keeps alive. It is that of a copy unless the array is aligned, in
/// C's order, and of that type.
inline py::buffer_info memoryOf(const py::object& array, const std::string& dtype) {
  return py::buffer(py::module_::import("numpy").attr("require")(array, dtype, "CA")).request();
}

/// A new NumPy array.
template <class T>
py::object arrayOf(const T* values, std::size_t size) {
  py::object array = py::module_::import("numpy").attr("empty")(size, dtypeOf<T>());
  std::copy_n(values, size, static_cast<T*>(py::buffer(array).request(true).ptr));
  return array;
}

template <class T>
py::object arrayOf(const std::vector<T>& values) {
  return arrayOf(values.data(), values.size());
}

/// Once Python is ending, it ends any other thread that asks for the GIL by unwinding its stack. That aborts
/// in a destructor, and elsewhere frees Python's objects without the GIL. So such a thread sleeps instead.
class WithoutGil {
 public:
  WithoutGil() : state_(PyEval_SaveThread()) {}
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      while (true) pause();
    }
  }

 private:
  PyThreadState* state_;
};

/// Without a `__reduce__`, pickle's oldest protocols abort the process.
template <class Class>
void refusePickling(py::class_<Class>& binding) {
  binding.def("__reduce__", [](const Class& /*self*/) -> py::tuple {
    throw py::type_error("A KForm solver cannot be pickled or copied. Send its inputs, and set it up anew.");
  });
}

void bindSolver(py::module_& module);
void bindSimplices(py::module_& module);

}  // namespace KForm::Details
