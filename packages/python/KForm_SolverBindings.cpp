#include <chrono>
#include <complex>
#include <optional>

#include "c/KForm_Adapters.hpp"
#include "python/KForm_Bindings.hpp"

namespace KForm::Details {
namespace {

using namespace py::literals;
using Reals = py::array_t<double, py::array::c_style>;

template <class T>
bool holds(const py::array& array) {
  return py::isinstance<py::array_t<T, py::array::c_style>>(array) && array.ndim() == 1;
}

int bitsOf(const py::array& integers) {
  if (holds<int32_t>(integers)) return 32;
  if (holds<int64_t>(integers)) return 64;
  throw py::type_error("The indices of a matrix must be flat arrays of int32 or int64.");
}

/// A matrix on NumPy's arrays, which it keeps alive.
class Rows {
 public:
  Rows(int64_t columns, const py::array& offsets, const py::array& indices, const py::array& values)
      : arrays_(py::make_tuple(offsets, indices, values)),
        csr_{offsets.size() - 1,
             columns,
             std::min(indices.size(), values.size()),
             offsets.data(),
             indices.data(),
             static_cast<const double*>(values.data()),
             bitsOf(offsets),
             bitsOf(indices),
             static_cast<int>(holds<std::complex<double>>(values)),
             nullptr,
             nullptr} {
    if (csr_.is_complex == 0 && !holds<double>(values))
      throw py::type_error("The values of a matrix must be a flat array of float64 or complex128.");
  }

  const kform_csr& csr() const { return csr_; }

 private:
  py::tuple arrays_;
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

/// Only that thread runs signal handlers.
bool isMainThread() {
  const auto threading = py::module_::import("threading");
  return threading.attr("main_thread")().attr("ident").cast<unsigned long>() == PyThread_get_thread_ident();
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

  void setInterpolations(const std::vector<Rows>& components) {
    std::vector<kform_csr> all(components.size());
    std::transform(components.begin(), components.end(), all.begin(),
                   [](const Rows& rows) { return rows.csr(); });
    call(kform_set_interpolations, static_cast<int>(all.size()), all.data());
  }

  void setTable(const std::string& name, const Reals& table) {
    call(kform_set_table, name.c_str(), table.shape(0), static_cast<int>(table.shape(1)), table.data());
  }

  void recompute(const Rows& A, const Rows* P) { call(kform_recompute, &A.csr(), csrOf(P)); }

  // A vector has a row for each of A's, with one column, or two if A is complex.

  void apply(const Reals& b, Reals& x) { call(kform_apply, b.shape(0), b.data(), x.mutable_data()); }

  py::dict solve(const Reals& b, Reals& x) {
    const kform_outcome* outcome = nullptr;
    call(kform_solve, b.shape(0), b.data(), x.mutable_data(), &outcome);
    return py::dict("converged"_a = outcome->converged != 0, "reason"_a = outcome->reason,
                    "iterations"_a = outcome->iterations, "residual"_a = outcome->residual,
                    "history"_a = Reals(outcome->history_size, outcome->history),
                    "notes"_a = linesOf(outcome->notes), "message"_a = outcome->message);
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

  py::dict diagnose(const Rows& A, const std::optional<Reals>& b) {
    const kform_diagnosis* found = nullptr;
    call(kform_diagnose, &A.csr(), b ? b->data() : nullptr, &found);
    const auto number = [](auto value) { return value < 0 ? py::object(py::none()) : py::cast(value); };
    const auto truth = [](int value) { return value < 0 ? py::object(py::none()) : py::cast(value != 0); };
    return py::dict(
        "rows"_a = found->rows, "entries"_a = found->entries, "is_symmetric"_a = truth(found->is_symmetric),
        "constrained_rows"_a = number(found->constrained_rows), "form_degree"_a = number(found->form_degree),
        "derivatives_form_complex"_a = truth(found->derivatives_form_complex),
        "derivatives_fit"_a = truth(found->derivatives_fit),
        "massless_potentials"_a = number(found->massless_potentials),
        "right_side_in_kernel"_a = number(found->right_side_in_kernel),
        "problems"_a = linesOf(found->problems), "notes"_a = linesOf(found->notes), "text"_a = found->text);
  }

  py::dict decompose(int degree, const Reals& form) {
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
    PyThreadState* const state = PyEval_SaveThread();
    const kform_status status = call();
    PyEval_RestoreThread(state);
    return status;
  }

  /// After an interruption, the exception is that of the signal's handler.
  static void raise(kform_status status) {
    if (status == KFORM_SUCCESS || status == KFORM_NOT_CONVERGED) return;
    if (status != KFORM_INTERRUPTED)
      PyErr_Format(status == KFORM_BAD_INPUT ? PyExc_ValueError : PyExc_RuntimeError, "%s", kform_message());
    throw py::error_already_set();
  }

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) {
    const kform_monitor monitor = isMainThread() ? checkSignals : nullptr;
    raise(withoutGil([&] {
      const kform_status status = kform_set_monitor(solver_, monitor, nullptr);
      return status == KFORM_SUCCESS ? function(solver_, arguments...) : status;
    }));
  }

  kform_solver solver_ = nullptr;
};

}  // namespace

void bindSolver(py::module_& module) {
  py::class_<Rows>(module, "Rows")
      .def(py::init<int64_t, const py::array&, const py::array&, const py::array&>());
  py::class_<Handle>(module, "Handle")
      .def(py::init<>())
      .def("set_parameter", &Handle::setParameter)
      .def("set_xml", &Handle::setXml)
      .def("set_matrix", &Handle::setMatrix)
      .def("set_interpolations", &Handle::setInterpolations)
      .def("set_table", &Handle::setTable)
      .def("recompute", &Handle::recompute)
      .def("apply", &Handle::apply, "b"_a, "x"_a.noconvert())
      .def("solve", &Handle::solve, "b"_a, "x"_a.noconvert())
      .def("summary", &Handle::summary)
      .def("diagnose", &Handle::diagnose)
      .def("decompose", &Handle::decompose);
}

}  // namespace KForm::Details
