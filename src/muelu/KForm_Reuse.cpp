#include "muelu/KForm_Reuse.hpp"

#include "muelu/KForm_DriftKernels.hpp"

namespace KForm::Details {
namespace {

/// Whether max_i(g_i) <= 4 min_i(g_i) in each lane, where g_i is the new diagonal entry over the old one.
/// `before` and `after` come from log2Diagonal.
bool hasChangedEvenly(const Array<const short>& before, const Array<const short>& after, const System& A) {
  const Comm& comm = A.matrix().comm();
  if (sumOverRanks(comm, before.size() == after.size() ? 0 : 1) > 0) return false;
  for (int lane = 0; lane < A.lanes(); ++lane) {
    const auto [least, most] = Kernels::logRatioRange(before, after, A.lanes(), lane);
    if (maxOverRanks(comm, most) + maxOverRanks(comm, -static_cast<double>(least)) >
        2 * Kernels::stepsPerDoubling)
      return false;
  }
  return true;
}

}  // namespace

Reuse::Reuse(const Reuse* before) {
  if (before != nullptr) before_ = before->kept_;
}

std::any Reuse::reusedOrMade(int level, const std::string& role, const System& A,
                             const std::function<std::any()>& make) {
  const std::pair key(level, role);
  const auto diagonal =
      Kernels::log2Diagonal(A.diagonal(), A.lanes() == 1 ? A.constrained() : Array<const double>());
  if (const auto found = before_.find(key);
      found != before_.end() && hasChangedEvenly(found->second.diagonal, diagonal, A)) {
    return (kept_[key] = found->second).result;
  }
  before_.clear();
  std::any made = make();
  kept_[key] = {diagonal, made};
  return made;
}

}  // namespace KForm::Details
