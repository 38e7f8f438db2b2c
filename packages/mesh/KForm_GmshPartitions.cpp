#include "mesh/KForm_GmshPartitions.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {

void GmshPartitions::note(int dimension, const std::vector<int>& partitions) {
  if (dimension < dimension_ || (dimension == dimension_ && common_.empty())) return;
  std::set<long long> kept;
  for (const long long partition : partitions) {
    if (dimension > dimension_ || common_.count(std::abs(partition)) > 0) kept.insert(std::abs(partition));
    hasGhosts_ = hasGhosts_ || partition < 0;
  }
  common_ = kept;
  dimension_ = dimension;
}

// Format 2.2 does not say how many partitions there are, so there the number at the end of the file's name
// helps.
void GmshPartitions::refusePart(const std::string& name) const {
  const std::string stem =
      std::filesystem::path(name).extension() == ".msh" ? name.substr(0, name.size() - 4) : name;
  const auto number = toInteger(stem.substr(std::min(stem.rfind('_'), stem.size() - 1) + 1));
  const bool isNamedSo = count == 0 && number && common_.count(*number) > 0;
  const bool isAlone = common_.size() == 1 && !hasGhosts_ && (count > 1 || *common_.begin() > 1);
  if (isNamedSo || isAlone)
    fail(name,
         " is one part of a partitioned mesh. Give the whole mesh, as Gmsh saves it without -part_split or "
         "Mesh.PartitionSplitMeshFiles.");
}

}  // namespace KForm::Details
