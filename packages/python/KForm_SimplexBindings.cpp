#include "homology/KForm_Cohomology.hpp"
#include "homology/KForm_Simplices.hpp"
#include "python/KForm_Bindings.hpp"

namespace KForm::Details {
namespace {

/// The closure of some simplices.
class Closure {
 public:
  explicit Closure(const std::vector<py::object>& tables) {
    std::vector<std::vector<long long>> listed;
    for (const auto& table : tables) {
      const py::buffer_info memory = memoryOf(table, dtypeOf<int64_t>());
      const auto* const vertices = static_cast<const int64_t*>(memory.ptr);
      const py::ssize_t width = memory.shape.at(1);
      for (py::ssize_t row = 0; row < memory.shape[0]; ++row)
        listed.emplace_back(vertices + row * width, vertices + (row + 1) * width);
    }
    const WithoutGil released;
    simplices_ = closureOf(listed, labels_);
    derivatives_ = simplices_.derivatives();
  }

  /// For each dimension, a row of vertices for each simplex.
  py::list simplices() const {
    py::list lists;
    for (const auto& nodes : simplices_.nodes) {
      std::vector<long long> labels(nodes.size());
      std::transform(nodes.begin(), nodes.end(), labels.begin(), [this](int node) { return labels_[node]; });
      lists.append(arrayOf(labels).attr("reshape")(-1, lists.size() + 1));
    }
    return lists;
  }

  /// The values, the indices and the offsets of each.
  py::list derivatives() const {
    py::list matrices;
    for (const HostMatrix& D : derivatives_)
      matrices.append(py::make_tuple(arrayOf(D.values), arrayOf(D.indices), arrayOf(D.offsets)));
    return matrices;
  }

  std::vector<int> bettiNumbers() const {
    const WithoutGil released;
    return Cohomology(derivatives_).bettiNumbers();
  }

 private:
  std::vector<long long> labels_;
  Simplices simplices_;
  std::vector<HostMatrix> derivatives_;
};

}  // namespace

void bindSimplices(py::module_& module) {
  py::class_<Closure>(module, "Closure")
      .def(py::init<const std::vector<py::object>&>())
      .def("__reduce__",
           [](const Closure& closure) {
             return py::make_tuple(py::type::of<Closure>(), py::make_tuple(closure.simplices()));
           })
      .def("simplices", &Closure::simplices)
      .def("derivatives", &Closure::derivatives)
      .def("betti_numbers", &Closure::bettiNumbers);
}

}  // namespace KForm::Details
