#pragma once

// What one set-up hands to the next, for recompute.

#include <any>
#include <functional>
#include <map>

#include "linalg/KForm_Transfer.hpp"
#include "muelu/KForm_Discretisation.hpp"

namespace KForm::Details {

/// A prolongator, and what it tells of the coarse level.
struct Coarsening {
  TransferPtr transfer;
  Discretisation coarse = {};
};

/// The prolongators and the subdomains of one set-up. All the factories of a preconditioner share it.
class Reuse {
 public:
  /// `before` may be null.
  explicit Reuse(const Reuse* before);

  /// The earlier set-up's result for this level and role, or else what `make` returns. A result is kept while
  /// all above it are, no unknown is switched on or off, and A's diagonal has changed evenly since it was
  /// made.
  std::any keptOr(int level, const std::string& role, const System& A, const std::function<std::any()>& make);

  /// Lets go of the earlier set-up.
  void finish() { before_.clear(); }

 private:
  struct Kept {
    Array<short> diagonal;
    std::any result;
  };

  std::map<std::pair<int, std::string>, Kept> before_;
  std::map<std::pair<int, std::string>, Kept> kept_;
};

using ReusePtr = std::shared_ptr<Reuse>;

}  // namespace KForm::Details
