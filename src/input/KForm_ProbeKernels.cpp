#include "input/KForm_ProbeKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"
#include "precision/KForm_SemiDefinite.hpp"

namespace KForm::Details::Kernels {
namespace {

/// The dense submatrix of A on the members of one star.
class StarBlock {
 public:
  static constexpr int maxMembers = 24;

  using Square = double[maxMembers][maxMembers];

  /// Scratch memory. It is too large for the stack, which a GPU would reserve for each of its threads.
  struct Room {
    Square block;
    Square factor;
  };

  KOKKOS_FUNCTION StarBlock(const Sparse& A, const int* members, int size, Room& room)
      : size_(size), block_(room.block), factor_(room.factor) {
    for (int a = 0; a < size; ++a) {
      for (int b = 0; b < size; ++b) block_[a][b] = 0;
      for (int e = A.offsets(members[a]); e < A.offsets(members[a] + 1); ++e) {
        for (int b = 0; b < size; ++b) block_[a][b] += A.columns(e) == members[b] ? A.values(e) : 0;
      }
    }
  }

  KOKKOS_FUNCTION int couplings(int a) const {
    int count = 0;
    for (int b = 0; b < size_; ++b) count += b != a && block_[a][b] != 0 ? 1 : 0;
    return count;
  }

  /// Whether the block's graph has a component of three or more members that is not the whole star. Only the
  /// first such component is tested. Isolated pairs do not count, since Laplacians on grids have them. A
  /// member is *open* if A couples it to a ghost; its component may then join the rest on another rank.
  KOKKOS_FUNCTION bool isBroken(const bool* isOpen) const {
    int first = 0;
    while (first < size_ && (isOpen[first] || couplings(first) < 2)) ++first;
    if (first == size_) return false;
    bool isReached[maxMembers] = {};
    int reached[maxMembers] = {first};
    int count = 1;
    isReached[first] = true;
    for (int next = 0; next < count; ++next) {
      for (int b = 0; b < size_; ++b) {
        if (isReached[b] || block_[reached[next]][b] == 0) continue;
        if (isOpen[b]) return false;
        isReached[b] = true;
        reached[count++] = b;
      }
    }
    return count < size_;
  }

  /// Whether changing signs in `column` lowers its energy x^T A x / x^T diag(A) x by far. The signs tried are
  /// those of the block's lowest eigenvector, from one step of inverse iteration.
  KOKKOS_FUNCTION bool prefersOtherSigns(const double* column) const {
    constexpr double orientedEnergy = 0.02;  // Up to this energy, the signs are taken to be right.
    constexpr double clearGain = 0.03;       // Other signs must bring the energy down to this share.
    const double energy = quotient(column);
    if (!(energy > orientedEnergy)) return false;
    double mode[maxMembers];
    for (int a = 0; a < size_; ++a) {
      // The shift makes a singular block definite.
      for (int b = 0; b <= a; ++b) factor_[a][b] = block_[a][b] * (a == b ? 1 + singleRounding : 1);
      mode[a] = sqrt(block_[a][a]) * unitRandom(a);
    }
    solveSemiDefinite(factor_, mode, size_);
    for (int a = 0; a < size_; ++a) mode[a] = copysign(column[a], mode[a]);
    return fabs(quotient(mode)) < clearGain * energy;
  }

 private:
  KOKKOS_FUNCTION double quotient(const double* x) const {
    double energy = 0;
    double scale = 0;
    for (int a = 0; a < size_; ++a) {
      for (int b = 0; b < size_; ++b) energy += x[a] * block_[a][b] * x[b];
      scale += x[a] * block_[a][a] * x[a];
    }
    return energy / scale;
  }

  int size_;
  Square& block_;
  Square& factor_;
};

KOKKOS_INLINE_FUNCTION bool hasGhosts(const Sparse& A, int i) {
  int e = A.offsets(i);
  while (e < A.offsets(i + 1) && A.columns(e) < A.rows) ++e;
  return e < A.offsets(i + 1);
}

/// Whether row i is near its *partner*, the owned row to which A couples it most strongly. Near means that
/// some row of D shares a column with row i and a column with the partner.
KOKKOS_INLINE_FUNCTION bool hasNearPartner(const Sparse& A, const Sparse& D, const Sparse& stars, int i) {
  int partner = i;
  double strongest = 0;
  for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
    if (A.columns(e) == i || A.columns(e) >= A.rows || fabs(A.values(e)) <= strongest) continue;
    partner = A.columns(e);
    strongest = fabs(A.values(e));
  }
  const auto touchesPartner = [&](int row) {
    for (int e = D.offsets(row); e < D.offsets(row + 1); ++e) {
      for (int f = D.offsets(partner); f < D.offsets(partner + 1); ++f) {
        if (D.columns(e) == D.columns(f)) return true;
      }
    }
    return false;
  };
  for (int e = D.offsets(i); e < D.offsets(i + 1); ++e) {
    for (int m = stars.offsets(D.columns(e)); m < stars.offsets(D.columns(e) + 1); ++m) {
      if (touchesPartner(stars.columns(m))) return true;
    }
  }
  return false;
}

/// The largest measure(a_ij, d_i, d_j) over the entries that are not zero, and have positive d_i and d_j.
template <class Measure>
double largestOverEntries(const Sparse& A, const Array<const double>& diagonal, const Measure& measure) {
  const auto ofRows = filled("largest of the rows", A.rows, 0.0);
  Kokkos::parallel_for(
      "KForm::largestOverEntries", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const double other = diagonal(A.columns(e));
          if (A.values(e) != 0 && diagonal(i) > 0 && other > 0)
            ofRows(i) = larger(ofRows(i), measure(A.values(e), diagonal(i), other));
        }
      });
  return largestMagnitude(ofRows);
}

}  // namespace

Survey survey(const Context& context, const Sparse& A, const Numbering& columns,
              const Array<const double>& diagonal, const Array<const double>& isConstrained) {
  const auto probes = allocate<double>("probes", std::size_t{4} * columns.size());
  forEachRow(
      "KForm::survey::probes", columns.size(), KOKKOS_LAMBDA(int j) {
        const double scale = isConstrained(j) != 0 || diagonal(j) == 0 ? 0 : 1 / sqrt(fabs(diagonal(j)));
        const std::uint64_t seed = 2 * columns.global(j);
        const Pack<4> probe{{scale * unitRandom(seed), scale * unitRandom(seed + 1),
                             isConstrained(j) * (2 + unitRandom(seed)), 0}};
        probe.store(probes.data(), j);
      });
  // The rows' terms are near 1, and cancel only against those of far rows. Their leading digits are summed
  // apart, which is exact. Otherwise the rounding of the running sum would pass for an asymmetry.
  constexpr double grid = 0x1p20;
  const Pack<4> total = sumOverRows<4>(
      context, "KForm::survey", A.rows, KOKKOS_LAMBDA(int i) {
        Pack<4> sums;
        for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e)
          sums += A.values(e) * Pack<4>::load(probes.data(), A.columns(e));
        const auto own = Pack<4>::load(probes.data(), i);
        const bool isCoupled =
            isConstrained(i) == 0 ? sums.lane[2] != 0 : sums.lane[0] != 0 || diagonal(i) < 0;
        const double term = own.lane[0] * sums.lane[1] - own.lane[1] * sums.lane[0];
        const double leading = rint(term * grid) / grid;
        return Pack<4>{{leading, term - leading, isCoupled ? 1.0 : 0.0, diagonal(i) == 0 ? 1.0 : 0.0}};
      });
  return {total.lane[0] + total.lane[1], static_cast<int>(total.lane[2]), static_cast<int>(total.lane[3])};
}

Sparse decoupled(const Sparse& A, const Array<const double>& isConstrained) {
  Sparse result = A;
  result.values = allocate<double>("values", A.entries());
  Kokkos::parallel_for(
      "KForm::decoupled", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          result.values(e) =
              isConstrained(i) == 0 && isConstrained(j) == 0 ? A.values(e) : (j == i ? fabs(A.values(e)) : 0);
        }
      });
  return result;
}

int firstMultiplier(const Sparse& A, const Array<const double>& diagonal,
                    const Array<const double>& isConstrained, bool countsNegative) {
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstMultiplier", items(A.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        if (isConstrained(i) != 0 || diagonal(i) > 0 || (diagonal(i) < 0 && !countsNegative)) return;
        // In a hierarchical basis, the row of a gradient without mass holds only rounding.
        double own = 0;
        double nearby = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (isConstrained(A.columns(e)) != 0) continue;
          own = larger(own, fabs(A.values(e)));
          nearby = larger(nearby, fabs(diagonal(A.columns(e))));
        }
        if (own > importedRounding * nearby && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, A.rows);
}

double largestCoupling(const Sparse& A, const Array<const double>& diagonal) {
  return largestOverEntries(
      A, diagonal, KOKKOS_LAMBDA(double entry, double own, double other) {
        return fabs(entry) / sqrt(own) / sqrt(other);
      });
}

double largestJump(const Sparse& A, const Array<const double>& diagonal) {
  return largestOverEntries(
      A, diagonal, KOKKOS_LAMBDA(double /*entry*/, double own, double other) { return own / other; });
}

StarVotes starVotes(const Sparse& A, const Sparse& derivative, const Sparse& stars,
                    const Array<const double>& isConstrained) {
  constexpr int maxSamples = 256;
  constexpr int minMembers = 4;  // A smaller star shows nothing.
  const int samples = std::min(stars.rows, maxSamples);
  const auto rooms = allocate<StarBlock::Room>("blocks of the stars", samples);
  StarVotes votes;
  Kokkos::parallel_reduce(
      "KForm::starVotes", items(samples),
      KOKKOS_LAMBDA(int sample, int& members, int& uncoupled, int& voters, int& judged, int& broken,
                    int& misoriented) {
        const int star = samples == stars.rows ? sample : static_cast<int>(scrambled(sample) % stars.rows);
        const int begin = stars.offsets(star);
        const int all = stars.offsets(star + 1) - begin;
        int free[StarBlock::maxMembers];
        int size = 0;
        for (int m = begin; m < begin + all && size < StarBlock::maxMembers; ++m) {
          if (isConstrained(stars.columns(m)) == 0) free[size++] = stars.columns(m);
        }
        if (size < minMembers) return;
        const StarBlock block(A, free, size, rooms(sample));
        members += size;
        bool isOpen[StarBlock::maxMembers];
        bool isClosed = true;
        bool isBroken = false;
        for (int a = 0; a < size; ++a) {
          const bool isUncoupled = block.couplings(a) == 0 && !hasNearPartner(A, derivative, stars, free[a]);
          uncoupled += isUncoupled ? 1 : 0;
          isOpen[a] = hasGhosts(A, free[a]);
          isClosed = isClosed && !isOpen[a];
          isBroken = isBroken || (isUncoupled && !isOpen[a]);
        }
        if (size < all) return;
        isBroken = isBroken || block.isBroken(isOpen);
        voters += 1;
        judged += isClosed || isBroken ? 1 : 0;
        broken += isBroken ? 1 : 0;
        misoriented += block.prefersOtherSigns(&stars.values(begin)) ? 1 : 0;
      },
      votes.members, votes.uncoupled, votes.stars, votes.judged, votes.broken, votes.misoriented);
  return votes;
}

double softModes(const Sparse& A) {
  constexpr int sweeps = 60;
  // The sweeps are l1-Jacobi in its symmetric form, on a vector whose entries have a mean square of 1.
  const auto scales = allocate<double>("scales", A.rows);
  auto x = allocate<double>("probe", A.rows);
  auto next = allocate<double>("probe", A.rows);
  forEachRow(
      "KForm::softModes::start", A.rows, KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) sum += fabs(A.values(e));
        scales(i) = sum > 0 ? 1 / sqrt(sum) : 0;
        x(i) = sum > 0 ? (scrambled(i) % 2 == 0 ? 1 : -1) : 0;
      });
  double squares = 0;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    Kokkos::parallel_reduce(
        "KForm::softModes::sweep", items(A.rows),
        KOKKOS_LAMBDA(int i, double& total) {
          double sum = 0;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            if (j < A.rows) sum += A.values(e) * scales(j) * x(j);
          }
          next(i) = x(i) - scales(i) * sum;
          total += next(i) * next(i);
        },
        squares);
    std::swap(x, next);
  }
  return squares;
}

}  // namespace KForm::Details::Kernels
