#include "topology/KForm_Orientation.hpp"

#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Migration.hpp"

namespace KForm::Details {
namespace {

/// Cells by the connected patches that they form within their rank, with the sign that turns each like its
/// patch. A positive coupling means that two cells are turned against each other.
Matrix orientedPatches(const Matrix& couplings) {
  const auto offsets = toHost(couplings.local.offsets);
  const auto columns = toHost(couplings.local.columns);
  const auto values = toHost(couplings.local.values);
  const int cells = couplings.local.rows;
  std::vector<int> patches(cells);
  std::vector<double> signs(cells);
  std::vector<int> reached;
  int count = 0;
  for (int seed = 0; seed < cells; ++seed) {
    if (signs[seed] != 0) continue;
    signs[seed] = 1;
    reached = {seed};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const int i = reached[next];
      patches[i] = count;
      for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
        if (columns[e] >= cells || values[e] == 0 || signs[columns[e]] != 0) continue;
        signs[columns[e]] = values[e] > 0 ? -signs[i] : signs[i];
        reached.push_back(columns[e]);
      }
    }
    ++count;
  }
  Sparse members = Kernels::selection(toDevice("patches", patches));
  members.values = toDevice("signs", signs);
  return blockDiagonal(couplings.context(), couplings.rows, contiguousMap(count, couplings.rows->getComm()),
                       members);
}

}  // namespace

// The patches are few, so one rank turns them.
Matrix coherentOrientation(const Matrix& D) {
  const Matrix couplings = gram(transpose(D.with(Kernels::signs(D.local))));
  const Matrix patches = orientedPatches(couplings);
  const Matrix between = galerkinProduct(patches, couplings);
  Column turns(between.rows);
  if (globalSize(*between.rows) > 0) {
    const Matrix gathered = RankMerge(D.context(), *between.rows, 1).moved(between);
    turns.doImport(columnOf(gathered.rows, orientedPatches(gathered).local.values),
                   Tpetra::Import<>(gathered.rows, between.rows), Tpetra::INSERT);
  }
  Sparse diagonal = Kernels::selection(Kernels::sequence(D.local.rows));
  diagonal.values = times(patches, valuesOf(turns));
  return blockDiagonal(D.context(), D.rows, D.rows, diagonal);
}

}  // namespace KForm::Details
