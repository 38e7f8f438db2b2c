#pragma once

// What one set-up hands to the next, for recompute.

#include <any>
#include <functional>
#include <map>

#include "linalg/KForm_Transfer.hpp"
#include "muelu/KForm_Discretisation.hpp"

namespace KForm::Details {

/// A prolongator, and the Discretisation of its coarse level.
struct Coarsening {
  TransferPtr transfer;
  Discretisation coarse = {};
};

/// The prolongators and the subdomains of one set-up. All the factories of a preconditioner share it.
class Reuse {
 public:
  /// `before` may be null.
  explicit Reuse(const Reuse* before);

  /// The earlier set-up's result for this level and role, or else what `make` returns. A result is kept if
  /// all three of these hold:
  ///
  ///   - All results that this set-up has asked for so far were kept.
  ///   - No unknown has been switched on or off.
  ///   - In each lane, the ratios of A's diagonal to the one that the result was made for lie within about a
  ///     factor of four of each other.
  std::any reusedOrMade(int level, const std::string& role, const System& A,
                        const std::function<std::any()>& make);

  /// Frees the earlier set-up's results.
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
