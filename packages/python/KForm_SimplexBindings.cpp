#include "homology/KForm_Cohomology.hpp"
#include "homology/KForm_Simplices.hpp"
#include "python/KForm_Bindings.hpp"

namespace KForm::Details {
namespace {

using VertexTable = py::array_t<long long, py::array::c_style>;

/// The closure of some simplices.
class Closure {
 public:
  explicit Closure(const std::vector<VertexTable>& tables) {
    std::vector<std::vector<long long>> listed;
    for (const auto& table : tables) {
      for (py::ssize_t row = 0; row < table.shape(0); ++row)
        listed.emplace_back(table.data(row, 0), table.data(row, 0) + table.shape(1));
    }
    const py::gil_scoped_release release;
    simplices_ = closureOf(listed, labels_);
    derivatives_ = simplices_.derivatives();
  }

  /// For each dimension, the vertices of one simplex after another.
  py::list simplices() const {
    py::list lists;
    for (const auto& nodes : simplices_.nodes) {
      std::vector<long long> labels(nodes.size());
      std::transform(nodes.begin(), nodes.end(), labels.begin(), [this](int node) { return labels_[node]; });
      lists.append(arrayOf(labels));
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
    const py::gil_scoped_release release;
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
      .def(py::init<const std::vector<VertexTable>&>())
      .def("simplices", &Closure::simplices)
      .def("derivatives", &Closure::derivatives)
      .def("betti_numbers", &Closure::bettiNumbers);
}

}  // namespace KForm::Details
