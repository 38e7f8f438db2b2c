#include "transfer/KForm_Migration.hpp"

#include "base/KForm_Compatibility.hpp"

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
      A, transpose(localised(contiguousMap(count, places.getComm()), A.matrix().rows, rows)), A.roles());
}

TransferPtr composed(const System& fine, const Transfer& upper, const Transfer& lower) {
  return std::make_shared<Transfer>(fine, multiply(upper.matrix(), lower.matrix()), upper.roles());
}

}  // namespace KForm::Details
