#include "mesh/KForm_Assembly.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "mesh/KForm_Whitney.hpp"

namespace KForm::Details {
namespace {

int localCount(const Topology& topology, int k, int cell) {
  return static_cast<int>(topology.mesh().cells.reference(cell).entities[k].size());
}

/// A zero for each pair of entities that share a cell.
HostMatrix couplings(const Topology& topology, int k) {
  const int cells = topology.mesh().cells.size();
  std::vector<std::size_t> starts(static_cast<std::size_t>(topology.count(k)) + 2);
  for (int c = 0; c < cells; ++c) {
    for (int i = 0; i < localCount(topology, k, c); ++i) ++starts[topology.entity(k, c, i).entity + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> cellsAround(starts.back());
  for (int c = 0; c < cells; ++c) {
    for (int i = 0; i < localCount(topology, k, c); ++i)
      cellsAround[starts[topology.entity(k, c, i).entity + 1]++] = c;
  }
  HostMatrix A;
  A.columns = topology.count(k);
  std::vector<int> lastRow(A.columns, -1);
  for (int row = 0; row < A.columns; ++row) {
    for (auto around = starts[row]; around < starts[row + 1]; ++around) {
      const int c = cellsAround[around];
      for (int i = 0, count = localCount(topology, k, c); i < count; ++i) {
        const int column = topology.entity(k, c, i).entity;
        if (std::exchange(lastRow[column], row) != row) A.indices.push_back(column);
      }
    }
    std::sort(A.indices.begin() + static_cast<std::ptrdiff_t>(A.offsets.back()), A.indices.end());
    A.endRow();
  }
  A.values.resize(A.indices.size());
  return A;
}

/// The element matrices of one shape.
class ElementMatrix {
 public:
  ElementMatrix(Shape shape, int k) : forms_(shape, k) {
    if (k == referenceCell(shape).dimension) return;
    derivatives_.emplace(shape, k + 1);
    boundaries_ = referenceCell(shape).boundaries[k + 1];
  }

  /// Only the lower triangle is meant.
  const std::vector<double>& on(const Mesh& mesh, int cell, const Material& material,
                                const Tensors& tensors) {
    forms_.moveTo(mesh, cell);
    forms_.massMatrix(matrix_, tensors.mass);
    for (double& value : matrix_) value *= material.mass;
    if (!derivatives_ || material.stiffness == 0) return matrix_;
    derivatives_->moveTo(mesh, cell);
    derivatives_->massMatrix(higher_, tensors.stiffness);
    auto product = higher_.begin();
    for (const auto& rows : boundaries_) {
      for (const auto& columns : boundaries_) addOuterProduct(rows, columns, material.stiffness * *product++);
    }
    return matrix_;
  }

 private:
  void addOuterProduct(const std::vector<Incidence>& rows, const std::vector<Incidence>& columns,
                       double value) {
    for (const Incidence& i : rows) {
      for (const Incidence& j : columns)
        matrix_[i.entity * forms_.forms() + j.entity] += i.sign * j.sign * value;
    }
  }

  WhitneyElement forms_;
  std::optional<WhitneyElement> derivatives_;
  std::vector<std::vector<Incidence>> boundaries_;
  std::vector<double> matrix_;
  std::vector<double> higher_;
};

}  // namespace

HostMatrix assembleForms(const Topology& topology, int k, const std::vector<Material>& materials,
                         const Tensors& tensors) {
  const Mesh& mesh = topology.mesh();
  HostMatrix A = couplings(topology, k);
  std::map<Shape, ElementMatrix> elements;
  std::vector<Incidence> entities;
  for (int c = 0; c < mesh.cells.size(); ++c) {
    const Shape shape = mesh.cells.shapes[c];
    const auto& local = elements.try_emplace(shape, shape, k)
                            .first->second.on(mesh, c, materials[mesh.cells.groups[c]], tensors);
    const int n = localCount(topology, k, c);
    entities.clear();
    for (int i = 0; i < n; ++i) entities.push_back(topology.entity(k, c, i));
    for (int i = 0; i < n; ++i) {
      const int* begin = A.indices.data() + A.offsets[entities[i].entity];
      const int* end = A.indices.data() + A.offsets[entities[i].entity + 1];
      for (int j = 0; j < n; ++j) {
        const double value = entities[i].sign * entities[j].sign * local[std::max(i, j) * n + std::min(i, j)];
        A.values[std::lower_bound(begin, end, entities[j].entity) - A.indices.data()] += value;
      }
    }
  }
  return A;
}

Parts<HostMatrix> assembleStretched(const Topology& topology, const std::vector<Material>& materials,
                                    const Stretch& stretch) {
  const auto part = [&](bool isImaginary) {
    const auto tensor = [&](bool isInverse) -> DiagonalTensor {
      return [&, isInverse](const Point& at) {
        const auto s = stretch(at);
        Point factors;
        for (int j = 0; j < 3; ++j) {
          const auto across = s[(j + 1) % 3] * s[(j + 2) % 3];
          const auto factor = isInverse ? s[j] / across : across / s[j];
          factors[j] = isImaginary ? factor.imag() : factor.real();
        }
        return factors;
      };
    };
    return assembleForms(topology, 1, materials, {tensor(true), tensor(false)});
  };
  return {part(false), part(true)};
}

HostMatrix massMatrix(const Topology& topology, int k) {
  return assembleForms(topology, k, std::vector<Material>(topology.mesh().groups.size(), {0, 1}));
}

void constrain(HostMatrix& A, const std::vector<bool>& marked) {
  std::size_t kept = 0;
  std::size_t e = 0;
  for (int i = 0; i < A.rows; ++i) {
    for (; e < A.offsets[i + 1]; ++e) {
      const int j = A.indices[e];
      if (j != i && (marked[i] || marked[j])) continue;
      A.indices[kept] = j;
      A.values[kept++] = A.values[e];
    }
    A.offsets[i + 1] = kept;
  }
  A.indices.resize(kept);
  A.values.resize(kept);
}

Table loadOf(const Topology& topology, int k, const std::function<Point(int cell, const Point& at)>& field) {
  const Mesh& mesh = topology.mesh();
  std::map<Shape, WhitneyElement> elements;
  Table load(topology.count(k), 1);
  for (int c = 0; c < mesh.cells.size(); ++c) {
    const Shape shape = mesh.cells.shapes[c];
    WhitneyElement& element = elements.try_emplace(shape, shape, k).first->second;
    element.moveTo(mesh, c);
    for (int q = 0; q < element.points(); ++q) {
      const Point value = element.weight(q) * field(c, element.position(q));
      for (int f = 0; f < element.forms(); ++f) {
        const Incidence entity = topology.entity(k, c, f);
        load(entity.entity, 0) += entity.sign * dot(value, element.value(q, f));
      }
    }
  }
  return load;
}

}  // namespace KForm::Details
