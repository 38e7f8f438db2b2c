#include "linalg/KForm_Migration.hpp"

#include <Teuchos_CommHelpers.hpp>

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_Graphs.hpp"

namespace KForm::Details {

int ranksWithRows(const Map& rows) {
  return static_cast<int>(sumOverRanks(*rows.getComm(), localSize(rows) > 0 ? 1 : 0));
}

TransferPtr migrationOf(const System& A, const Map& places) {
  const auto sources = localElements(places);
  const int count = localSize(places);
  const GlobalRows rows{count, A.lanes(), Kernels::sequence(count + 1),
                        toDevice("sources", std::vector<GlobalIndex>(sources.begin(), sources.end())),
                        filled("ones", static_cast<std::size_t>(count) * A.lanes(), 1.0)};
  return std::make_shared<Transfer>(
      A, transpose(localised(A.context(), contiguousMap(count, places.getComm()), A.matrix().rows, rows)),
      A.roles());
}

TransferPtr composed(const System& fine, const Transfer& upper, const Transfer& lower) {
  return std::make_shared<Transfer>(fine, multiply(upper.matrix(), lower.matrix()), upper.roles());
}

RankMerge::RankMerge(Context context, const Map& rows, int parts)
    : context_(std::move(context)), parts_(parts) {
  const long long own = localSize(rows);
  long long end = 0;
  Teuchos::scan(*rows.getComm(), Teuchos::REDUCE_SUM, 1, &own, &end);
  part_ = static_cast<int>(std::min<long long>((end - own / 2) * parts / globalSize(rows), parts - 1));
}

MapPtr RankMerge::moved(const Map& indices) const {
  const CommPtr comm = indices.getComm();
  std::vector<int> own(parts_);
  std::vector<int> sizes(parts_);
  own[part_] = localSize(indices);
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_SUM, parts_, own.data(), sizes.data());
  // The receiving ranks are spread evenly over the communicator, and so over the machine's nodes.
  const int stride = comm->getSize() / parts_;
  const int rank = comm->getRank();
  return contiguousMap(rank % stride == 0 && rank / stride < parts_ ? sizes[rank / stride] : 0, comm);
}

/// The identity matrix, with its rows in the new distribution and its columns in the old one.
Matrix RankMerge::sources(const MapPtr& indices) const {
  const MapPtr places = moved(*indices);
  return localised(context_, places, indices,
                   Kernels::singleEntries(globalIndicesOf(*places), filled("ones", localSize(*places), 1.0)));
}

Matrix RankMerge::moved(const Matrix& A) const {
  const Matrix rows = multiply(sources(A.rows), A);
  return localised(A.context(), rows.rows, moved(*A.columns->map()), globalRows(rows));
}

Field RankMerge::moved(const Field& field, const MapPtr& indices) const {
  return selected(sources(indices), field);
}

}  // namespace KForm::Details
