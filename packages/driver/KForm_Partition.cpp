#include "driver/KForm_Partition.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Zoltan2_BasicVectorAdapter.hpp>
#include <Zoltan2_GraphAdapter.hpp>
#include <Zoltan2_PartitioningProblem.hpp>
#include <cstdlib>
#include <numeric>

namespace KForm::Details {
namespace {

using ZoltanTypes = Zoltan2::BasicUserTypes<>;
using ZoltanId = Zoltan2::InputTraits<ZoltanTypes>::gno_t;

/// The symmetric graph of a matrix's nonzeros.
class MatrixGraph : public Zoltan2::GraphAdapter<ZoltanTypes> {
 public:
  MatrixGraph(const HostMatrix& A, const std::vector<ZoltanId>& ids) : ids_(ids) {
    const HostMatrix graph = sum(A, transposed(A));
    for (int i = 0; i < graph.rows; ++i) {
      for (auto e = graph.offsets[i]; e < graph.offsets[i + 1]; ++e) {
        if (graph.indices[e] != i) neighbours_.push_back(graph.indices[e]);
      }
      offsets_.push_back(static_cast<offset_t>(neighbours_.size()));
    }
  }

  std::size_t getLocalNumVertices() const override { return ids_.size(); }
  std::size_t getLocalNumEdges() const override { return neighbours_.size(); }
  void getVertexIDsView(const ZoltanId*& ids) const override { ids = ids_.data(); }
  void getEdgesView(const offset_t*& offsets, const ZoltanId*& neighbours) const override {
    offsets = offsets_.data();
    neighbours = neighbours_.data();
  }

 private:
  const std::vector<ZoltanId>& ids_;
  std::vector<offset_t> offsets_ = {0};
  std::vector<ZoltanId> neighbours_;
};

template <class Adapter>
std::vector<int> partsOf(Adapter& adapter, const std::string& algorithm, int parts) {
  Teuchos::ParameterList parameters;
  parameters.set("algorithm", algorithm)
      .set("num_global_parts", parts)
      .set("partitioning_approach", "partition");
  parameters.sublist("zoltan_parameters").set("DEBUG_LEVEL", "0");
  const Teuchos::RCP<const Teuchos::Comm<int>> alone = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  Zoltan2::PartitioningProblem<Adapter> problem(&adapter, &parameters, alone);
  problem.solve();
  const auto* list = problem.getSolution().getPartListView();
  return {list, list + adapter.getLocalNumIDs()};
}

}  // namespace

std::vector<int> partitionRows(const HostMatrix& A, const Table& positions, int parts) {
  std::vector<ZoltanId> ids(A.rows);
  std::iota(ids.begin(), ids.end(), 0);
  if (parts >= A.rows) return {ids.begin(), ids.end()};
  if (positions.columns == 0) {
    MatrixGraph graph(A, ids);
#ifdef HAVE_ZOLTAN2_SCOTCH
    setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);  // With more threads, the parts differ from run to run.
    return partsOf(graph, "scotch", parts);
#else
    return partsOf(graph, "phg", parts);
#endif
  }
  std::vector<const double*> axes(positions.columns);
  for (int axis = 0; axis < positions.columns; ++axis) axes[axis] = &positions.values[axis * ids.size()];
  std::vector<int> strides(axes.size(), 1);
  std::vector<const double*> noWeights;
  std::vector<int> noStrides;
  Zoltan2::BasicVectorAdapter<ZoltanTypes> points(A.rows, ids.data(), axes, strides, noWeights, noStrides);
  return partsOf(points, "multijagged", parts);
}

}  // namespace KForm::Details
