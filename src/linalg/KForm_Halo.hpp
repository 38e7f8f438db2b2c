#pragma once

#include <functional>
#include <memory>

#include "linalg/KForm_Ranks.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// A rank's indices of a contiguous map, the ghosts that it needs from other ranks, and the messages between
/// owners and ghosts. A *record* is the `width` consecutive values of one index, such as its lanes.
///
/// Every member function but the plain getters must be called on every rank, even on one that neither sends
/// nor receives: from Trilinos 17 on, the tags of the messages count the exchanges on the communicator.
class Halo {
 public:
  /// `needed` may hold owned indices and repeats.
  Halo(Context context, MapPtr map, const Array<const GlobalIndex>& needed);

  /// The same messages, for matrices of another context.
  Halo(Context context, const Halo& other) : Halo(other) { context_ = std::move(context); }

  const Context& context() const { return context_; }
  const MapPtr& map() const { return map_; }
  const Numbering& numbering() const { return numbering_; }
  int owned() const { return numbering_.owned; }
  int ghosts() const { return static_cast<int>(numbering_.ghosts.size()); }
  int size() const { return numbering_.size(); }

  /// The number of ranks that own the ghosts.
  int sources() const;

  /// The owned indices that are ghosts elsewhere, once for each rank that needs them.
  const Array<int>& shared() const { return shared_; }

  /// Copies the owners' records of the given width to the ghosts.
  void fetch(const Array<const double>& values, int width, const Array<double>& ghostValues) const;

  /// The owned records followed by the ghosts'. Without ghosts, the same array.
  Array<double> extended(const Array<double>& values, int width) const;

  /// The same in the halo's work array, so without an allocation. The result lasts until that is used again.
  Array<const double> withGhosts(const Array<const double>& values, int width) const;

  /// The work array, with one record for each owned index and each ghost.
  Array<double> workArray(int width) const;

  /// Reallocates a caller's array unless it already has that many records.
  const Array<double>& reserved(Array<double>& array, int width) const;

  /// Adds the ghosts' records, which follow the owned ones, to their owners'. Returns the owned part.
  Array<double> summed(const Array<double>& values, int width) const;

  /// Gives each index the minimum of its values on the owner and on all ghosts. `values` has the owned
  /// indices first, then the ghosts.
  void agreeOnLowest(const Array<double>& values) const;

  /// Takes a row for each of shared(), and returns one for each ghost.
  GlobalRows rowsToGhosts(const GlobalRows& rows) const;

  /// Takes a row for each ghost, and returns one for each of shared().
  GlobalRows rowsToOwners(const GlobalRows& rows) const;

 private:
  class Plan;

  Array<double> buffer(int width) const;
  void extendInto(const Array<double>& all, const Array<const double>& values, int width) const;
  GlobalRows sendRows(const GlobalRows& rows, bool toOwners) const;

  Context context_;
  MapPtr map_;
  Numbering numbering_;
  Array<int> shared_;
  std::shared_ptr<Plan> plan_;    // Null on a single rank.
  mutable Array<double> buffer_;  // The records of shared_.
  mutable Array<double> work_;
};

using HaloPtr = std::shared_ptr<const Halo>;

}  // namespace KForm::Details
