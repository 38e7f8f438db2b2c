#include <chrono>
#include <optional>

#include "c/KForm_Adapters.hpp"
#include "python/KForm_Bindings.hpp"

namespace KForm::Details {
namespace {

using namespace py::literals;

/// An array of doubles, which this keeps alive.
class Reals {
 public:
  explicit Reals(const py::object& array) : memory_(memoryOf(array, dtypeOf<double>())) {}

  /// For results, which must not go into a copy.
  static Reals inPlace(const py::buffer& array) {
    Reals reals(array);
    if (array.request(true).ptr != reals.data() && reals.size() > 0)
      throw py::type_error("The result must be an array of float64 in C's order.");
    return reals;
  }

  double* data() const { return static_cast<double*>(memory_.ptr); }
  int64_t size() const { return memory_.size; }
  int64_t extent(int axis) const { return memory_.shape.at(axis); }

 private:
  py::buffer_info memory_;
};

/// The memory of a flat array that has one of two types.
py::buffer_info flatMemoryOf(const py::object& array, const std::string& narrow, const std::string& wide) {
  const py::object dtype = array.attr("dtype");
  const bool isNarrow = dtype.equal(py::str(narrow));
  if ((!isNarrow && !dtype.equal(py::str(wide))) || array.attr("ndim").cast<int>() != 1)
    throw py::type_error("A part of a matrix is no flat array of " + narrow + " or " + wide + ".");
  return memoryOf(array, isNarrow ? narrow : wide);
}

/// A matrix on NumPy's arrays, which it keeps alive.
class Rows {
 public:
  Rows(int64_t columns, const py::object& offsets, const py::object& indices, const py::object& values)
      : offsets_(flatMemoryOf(offsets, "int32", "int64")),
        indices_(flatMemoryOf(indices, "int32", "int64")),
        values_(flatMemoryOf(values, "float64", "complex128")),
        csr_{offsets_.size - 1,
             columns,
             std::min(indices_.size, values_.size),
             offsets_.ptr,
             indices_.ptr,
             static_cast<const double*>(values_.ptr),
             static_cast<int>(8 * offsets_.itemsize),
             static_cast<int>(8 * indices_.itemsize),
             values_.itemsize == sizeof(double) ? 0 : 1,
             nullptr,
             nullptr} {}

  const kform_csr& csr() const { return csr_; }

 private:
  py::buffer_info offsets_;
  py::buffer_info indices_;
  py::buffer_info values_;
  kform_csr csr_;
};

const kform_csr* csrOf(const Rows* rows) { return rows == nullptr ? nullptr : &rows->csr(); }

/// Lets Python's signal handlers run. It takes the GIL only now and then, since another thread may hold it.
int checkSignals(void* /*context*/, int /*iteration*/, double /*residual*/) {
  constexpr std::chrono::milliseconds pause(50);
  static std::chrono::steady_clock::time_point last;
  if (std::chrono::steady_clock::now() - last < pause) return 0;
  const py::gil_scoped_acquire acquire;
  last = std::chrono::steady_clock::now();
  return PyErr_CheckSignals();
}

/// Stops a daemon thread's call, for which the last destructors and mpi4py's MPI_Finalize would wait.
int isPythonEnding(void* /*context*/, int /*iteration*/, double /*residual*/) {
  return Py_IsInitialized() == 0 ? 1 : 0;
}

/// Only that thread runs signal handlers.
bool isMainThread() {
  const auto threading = py::module_::import("threading");
  return threading.attr("main_thread")().attr("ident").cast<unsigned long>() == PyThread_get_thread_ident();
}

/// The kform.Error for a call that has ended with KFORM_BAD_INPUT.
py::object lastError() {
  // A text that was cut short may end within a letter.
  const auto decoded = [](const std::string& words) -> py::object {
    return py::bytes(words).attr("decode")("utf-8", "replace");
  };
  py::list keys;
  for (const std::string& key : keysOfLastMessage()) keys.append(decoded(key));
  const py::tuple parts = py::make_tuple(decoded(kform_message()), decoded(kform_error_code()),
                                         decoded(kform_error_input()), keys);
  return py::module_::import("kform._errors").attr("from_library")(*parts);
}

/// A kform_solver on one process. Python sees to it that one thread at a time uses it.
class Handle {
 public:
  Handle() {
    raise(withoutGil([&] { return kform_create(MPI_COMM_SELF, &solver_); }));
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    withoutGil([&] { return kform_destroy(&solver_); });
  }

  void setParameter(const std::string& name, const std::string& value) {
    call(kform_set_parameter, name.c_str(), value.c_str());
  }
  void setXml(const std::string& xml) { call(kform_set_xml, xml.c_str()); }
  void setMatrix(const std::string& name, const Rows& matrix) {
    call(kform_set_matrix, name.c_str(), &matrix.csr());
  }

  void setWaveMass(const Rows* matrix) {
    call(kform_set_matrix, "Wave mass", matrix == nullptr ? nullptr : &matrix->csr());
  }

  void setInterpolations(const std::vector<const Rows*>& components, bool isOntoFaces) {
    std::vector<kform_csr> all(components.size());
    std::transform(components.begin(), components.end(), all.begin(),
                   [](const Rows* rows) { return rows == nullptr ? kform_csr() : rows->csr(); });
    call(isOntoFaces ? kform_set_face_interpolations : kform_set_interpolations, static_cast<int>(all.size()),
         all.data());
  }

  void setTable(const std::string& name, const py::object& array) {
    const Reals table(array);
    call(kform_set_table, name.c_str(), table.extent(0), static_cast<int>(table.extent(1)), table.data());
  }

  void recompute(const Rows& A, const Rows* P) { call(kform_recompute, &A.csr(), csrOf(P)); }

  // The vectors lie along the first axis. Each has a row for each of A's, with one column, or two if A is
  // complex.

  void apply(const py::object& rightSide, const py::buffer& x, bool isTransposed) {
    const Reals b(rightSide);
    const int64_t stride = b.extent(1) * b.extent(2);
    call(applyCycle, CycleVectors{b.extent(1), b.data(), Reals::inPlace(x).data(),
                                  static_cast<int>(b.extent(0)), stride, stride, false, "", isTransposed});
  }

  py::dict solve(const py::object& rightSide, const py::buffer& x) {
    const Reals b(rightSide);
    const kform_outcome* outcome = nullptr;
    call(kform_solve_columns, b.extent(1), static_cast<int>(b.extent(0)), b.data(), Reals::inPlace(x).data(),
         &outcome);
    return py::dict("converged"_a = outcome->converged != 0, "reason"_a = outcome->reason,
                    "iterations"_a = outcome->iterations, "residual"_a = outcome->residual,
                    "history"_a = arrayOf(outcome->history, outcome->history_size),
                    "notes"_a = linesOf(outcome->notes), "message"_a = outcome->message,
                    "backward_error"_a = outcome->backward_error < 0 ? py::object(py::none())
                                                                     : py::float_(outcome->backward_error));
  }

  py::dict summary() {
    const kform_summary* summary = nullptr;
    call(kform_get_summary, &summary);
    return py::dict("method"_a = summary->method, "form_degree"_a = summary->form_degree,
                    "rows"_a = std::vector(summary->rows, summary->rows + summary->levels),
                    "operator_complexity"_a = summary->operator_complexity,
                    "recomputes"_a = summary->recomputes, "notes"_a = linesOf(summary->notes),
                    "text"_a = summary->text);
  }

  py::dict diagnose(const Rows& A, const std::optional<py::object>& rightSide) {
    const auto b = rightSide ? std::optional<Reals>(*rightSide) : std::nullopt;
    const kform_diagnosis* found = nullptr;
    call(kform_diagnose, &A.csr(), b ? b->data() : nullptr, &found);
    std::vector<std::vector<std::string>> keys;
    call(keysOfProblems, std::ref(keys));
    const auto number = [](auto value) { return value < 0 ? py::object(py::none()) : py::cast(value); };
    const auto truth = [](int value) { return value < 0 ? py::object(py::none()) : py::cast(value != 0); };
    return py::dict(
        "rows"_a = found->rows, "entries"_a = found->entries, "is_symmetric"_a = truth(found->is_symmetric),
        "constrained_rows"_a = number(found->constrained_rows), "form_degree"_a = number(found->form_degree),
        "derivatives_form_complex"_a = truth(found->derivatives_form_complex),
        "derivatives_fit"_a = truth(found->derivatives_fit),
        "massless_potentials"_a = number(found->massless_potentials),
        "right_side_in_kernel"_a = number(found->right_side_in_kernel),
        "problems"_a = linesOf(found->problems), "terms"_a = keys, "notes"_a = linesOf(found->notes),
        "text"_a = found->text);
  }

  py::dict findModes(const Rows& K, const Rows& M) {
    const kform_modes* modes = nullptr;
    call(kform_find_modes, &K.csr(), &M.csr(), &modes);
    const kform_outcome& outcome = *modes->outcome;
    const std::size_t size = K.csr().rows * (K.csr().is_complex != 0 ? 2 : 1) * modes->count;
    return py::dict(
        "values"_a = arrayOf(modes->values, modes->count), "vectors"_a = arrayOf(modes->vectors, size),
        "residuals"_a = arrayOf(modes->residuals, modes->count), "static_fields"_a = modes->static_fields,
        "converged"_a = outcome.converged != 0, "reason"_a = outcome.reason,
        "iterations"_a = outcome.iterations, "residual"_a = outcome.residual,
        "history"_a = arrayOf(outcome.history, outcome.history_size), "notes"_a = linesOf(outcome.notes),
        "message"_a = outcome.message);
  }

  void setUpProjection(const Rows& K, const Rows& M, double tolerance) {
    call(kform_setup_projection, &K.csr(), &M.csr(), tolerance);
  }

  void project(const py::object& field, const py::buffer& y) {
    const Reals x(field);
    call(kform_project, x.extent(0), x.data(), Reals::inPlace(y).data());
  }

  py::dict decompose(int degree, const py::object& values) {
    const Reals form(values);
    FormParts parts;
    call(decomposeForm, degree, form.size(), form.data(), std::ref(parts));
    return py::dict("exact"_a = arrayOf(parts.exact), "coexact"_a = arrayOf(parts.coexact),
                    "harmonic"_a = arrayOf(parts.harmonic), "alpha"_a = arrayOf(parts.alpha),
                    "beta"_a = arrayOf(parts.beta), "converged"_a = parts.converged);
  }

 private:
  static py::object linesOf(const char* text) { return py::str(text).attr("splitlines")(); }

  /// Even a short call may have to wait for another thread's solve, whose monitor needs the GIL.
  template <class Call>
  static kform_status withoutGil(const Call& call) {
    const WithoutGil released;
    return call();
  }

  /// After an interruption, the exception is that of the signal's handler.
  static void raise(kform_status status) {
    if (status == KFORM_SUCCESS || status == KFORM_NOT_CONVERGED) return;
    if (status == KFORM_FAILURE) PyErr_Format(PyExc_RuntimeError, "%s", kform_message());
    if (status == KFORM_BAD_INPUT) {
      const py::object error = lastError();
      PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
    }
    throw py::error_already_set();
  }

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) {
    const kform_monitor monitor = isMainThread() ? checkSignals : isPythonEnding;
    raise(withoutGil([&] {
      const kform_status status = kform_set_monitor(solver_, monitor, nullptr);
      return status == KFORM_SUCCESS ? function(solver_, arguments...) : status;
    }));
  }

  kform_solver solver_ = nullptr;
};

}  // namespace

void bindSolver(py::module_& module) {
  // It keeps the GIL, so that no other thread of Python's sees the environment that MPI starts in.
  module.def("start_mpi_alone", &startMpiAlone);
  py::class_<Rows> rows(module, "Rows");
  py::class_<Handle> handle(module, "Handle");
  refusePickling(rows);
  refusePickling(handle);
  rows.def(py::init<int64_t, const py::object&, const py::object&, const py::object&>());
  handle.def(py::init<>())
      .def("set_parameter", &Handle::setParameter)
      .def("set_xml", &Handle::setXml)
      .def("set_matrix", &Handle::setMatrix)
      .def("set_wave_mass", &Handle::setWaveMass)
      .def("set_interpolations", &Handle::setInterpolations)
      .def("set_table", &Handle::setTable)
      .def("recompute", &Handle::recompute)
      .def("apply", &Handle::apply)
      .def("solve", &Handle::solve)
      .def("summary", &Handle::summary)
      .def("diagnose", &Handle::diagnose)
      .def("find_modes", &Handle::findModes)
      .def("set_up_projection", &Handle::setUpProjection)
      .def("project", &Handle::project)
      .def("decompose", &Handle::decompose);
}

}  // namespace KForm::Details
