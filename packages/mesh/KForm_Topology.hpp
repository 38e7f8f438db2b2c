#pragma once

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// The nodes, edges, faces and cells of a mesh, numbered and oriented.
///
/// Nodes and cells keep the mesh's order and orientation. An edge runs from its lower node to its higher one,
/// and a face from its lowest node towards the lower of that node's neighbours. Both are sorted by their
/// nodes in that order.
class Topology {
 public:
  /// The mesh must outlive the topology.
  explicit Topology(const Mesh& mesh, bool joinsTwins = true);

  const Mesh& mesh() const { return *mesh_; }
  int count(int k) const;
  int nodeOf(int point) const { return nodeOfPoint_.empty() ? point : nodeOfPoint_[point]; }

  /// A cell's entity of dimension k, with the sign of its orientation in the reference cell.
  Incidence entity(int k, int cell, int local) const;

  /// The entity of a dimension below the mesh's that has these corners, or -1. `corners` indexes `nodes`.
  int find(int k, const int* nodes, const std::vector<int>& corners) const;

  /// D_k, from k-forms to (k+1)-forms.
  HostMatrix derivative(int k) const;

  /// For each facet, whether only one cell has it.
  std::vector<bool> outerFacets() const;

  /// For each entity of dimension k, whether it lies on one of the marked facets.
  std::vector<bool> closure(int k, const std::vector<bool>& facets) const;

 private:
  using Key = std::array<int, 4>;

  struct Entities {
    std::vector<Key> keys;
    std::vector<int> firstOfNode;
    std::vector<std::size_t> cellOffsets;
    std::vector<int> ofCells;  // An index, or its complement for a reversed entity.
  };

  struct OrientedKey {
    Key key = {-1, -1, -1, -1};
    bool isReversed = false;
  };

  OrientedKey keyOf(const int* points, const std::vector<int>& corners) const;
  void number(int k);
  void checkPeriodic() const;

  const Mesh* mesh_;
  std::vector<int> nodeOfPoint_;  // Empty if each point is a node.
  int nodes_;
  std::array<Entities, 3> entities_;
};

}  // namespace KForm::Details
