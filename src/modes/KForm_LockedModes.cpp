#include "modes/KForm_LockedModes.hpp"

#include <algorithm>

namespace KForm::Details {

void LockedModes::add(const RitzPairs& pairs, const std::vector<double>& values) {
  X_ = joined(X_, pairs.X);
  MX_ = joined(MX_, pairs.MX);
  values_.insert(values_.end(), values.begin(), values.end());
  std::sort(values_.begin(), values_.end());
}

void LockedModes::deflate(const VectorBlock& X) const {
  if (X_.count() > 0) combine(-1, X_, innerProducts(MX_, X), 1, X);
}

VectorBlock LockedModes::deflatedResiduals(const VectorBlock& R) const {
  if (X_.count() == 0) return R;
  VectorBlock deflated = R.copy();
  combine(-1, MX_, innerProducts(X_, R), 1, deflated);
  return deflated;
}

}  // namespace KForm::Details
