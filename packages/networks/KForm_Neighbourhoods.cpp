#include "networks/KForm_Neighbourhoods.hpp"

namespace KForm::Details {

Neighbourhoods::Neighbourhoods(const std::vector<HostMatrix>& derivatives) : D_(derivatives) {
  for (const HostMatrix& D : D_) {
    cofaces_.push_back(transposed(D));
    marks_.resize(std::max<std::size_t>(marks_.size(), std::max(D.rows, D.columns)));
  }
}

std::vector<int> Neighbourhoods::nodesAround(int root, int reach) {
  std::vector<int> nodes = {root};
  marks_[root] = 1;
  for (std::size_t next = 0; next < nodes.size() && marks_[nodes[next]] <= reach; ++next) {
    const int node = nodes[next];
    for (auto e = cofaces_[0].offsets[node]; e < cofaces_[0].offsets[node + 1]; ++e) {
      const int* ends = &D_[0].indices[D_[0].offsets[cofaces_[0].indices[e]]];
      const int other = ends[0] + ends[1] - node;
      if (marks_[other] > 0) continue;
      marks_[other] = marks_[node] + 1;
      nodes.push_back(other);
    }
  }
  for (const int node : nodes) marks_[node] = 0;
  return nodes;
}

Neighbourhood Neighbourhoods::around(int root, int reach) {
  Neighbourhood part{{nodesAround(root, reach)}, {}};
  for (int k = 0; k < static_cast<int>(D_.size()); ++k) {
    const std::vector<int>& faces = part.cells[k];
    const HostMatrix& above = cofaces_[k];
    std::vector<int> cells;  // Those that have all their k + 2 faces.
    for (const int face : faces) {
      for (auto e = above.offsets[face]; e < above.offsets[face + 1]; ++e) {
        if (++marks_[above.indices[e]] == k + 2) cells.push_back(above.indices[e]);
      }
    }
    for (const int face : faces) {
      for (auto e = above.offsets[face]; e < above.offsets[face + 1]; ++e) marks_[above.indices[e]] = 0;
    }

    HostMatrix& D = part.derivatives.emplace_back();
    for (const int face : faces) marks_[face] = D.columns++;
    for (const int cell : cells) {
      for (auto e = D_[k].offsets[cell]; e < D_[k].offsets[cell + 1]; ++e)
        D.append(marks_[D_[k].indices[e]], D_[k].values[e]);
      D.endRow();
    }
    for (const int face : faces) marks_[face] = 0;
    part.cells.push_back(std::move(cells));
  }
  return part;
}

}  // namespace KForm::Details
