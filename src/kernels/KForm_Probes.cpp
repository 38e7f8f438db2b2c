#include "kernels/KForm_Probes.hpp"

#include "kernels/KForm_Dense.hpp"
#include "kernels/KForm_Lanes.hpp"
#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

/// A's block on one star.
class StarBlock {
 public:
  static constexpr int mostMembers = 24;

  KOKKOS_FUNCTION StarBlock(const Sparse& A, const int* members, int size) : size_(size) {
    for (int a = 0; a < size; ++a) {
      for (int b = 0; b < size; ++b) block_[a][b] = 0;
      for (int e = A.offsets(members[a]); e < A.offsets(members[a] + 1); ++e) {
        for (int b = 0; b < size; ++b) block_[a][b] += A.columns(e) == members[b] ? A.values(e) : 0;
      }
    }
  }

  KOKKOS_FUNCTION int uncoupled() const {
    int count = 0;
    for (int a = 0; a < size_; ++a) {
      int b = 0;
      while (b < size_ && (b == a || block_[a][b] == 0)) ++b;
      count += b == size_ ? 1 : 0;
    }
    return count;
  }

  /// One step of inverse iteration gives the signs of the block's softest mode.
  KOKKOS_FUNCTION bool prefersOtherSigns(const double* column) const {
    const double energy = quotient(column);
    if (!(energy > 0.02)) return false;
    double shifted[mostMembers][mostMembers];
    double mode[mostMembers];
    for (int a = 0; a < size_; ++a) {
      for (int b = 0; b <= a; ++b) shifted[a][b] = block_[a][b] * (a == b ? 1 + 1e-8 : 1);
      mode[a] = sqrt(block_[a][a]) * unitRandom(a);
    }
    solveSemiDefinite(shifted, mode, size_);
    for (int a = 0; a < size_; ++a) mode[a] = copysign(column[a], mode[a]);
    return fabs(quotient(mode)) < 0.03 * energy;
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
  double block_[mostMembers][mostMembers];
};

}  // namespace

Array<double> fixedRows(const Sparse& A, const Array<const double>& diagonal) {
  auto flags = allocate<double>("fixed rows", A.rows);
  Kokkos::parallel_for(
      "KForm::fixedRows", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        const double negligible = 1e-10 * fabs(diagonal(i));
        const int end = A.offsets(i + 1);
        int e = A.offsets(i);
        while (e < end && (A.columns(e) == i || fabs(A.values(e)) <= negligible)) ++e;
        flags(i) = e == end ? 1 : 0;
      });
  return flags;
}

Survey survey(const Sparse& A, const Numbering& columns, const Array<const double>& diagonal,
              const Array<const double>& isFixed) {
  const auto probes = allocate<double>("probes", std::size_t{4} * columns.size());
  forEachRow(
      "KForm::survey::probes", columns.size(), KOKKOS_LAMBDA(int j) {
        const double scale = isFixed(j) != 0 || diagonal(j) == 0 ? 0 : 1 / sqrt(fabs(diagonal(j)));
        const std::uint64_t seed = 2 * columns.global(j);
        const Pack<4> probe{
            {scale * unitRandom(seed), scale * unitRandom(seed + 1), isFixed(j) * (2 + unitRandom(seed)), 0}};
        probe.store(probes.data(), j);
      });
  const Blocks blocks = blocksFor(A.rows, 64);
  const auto parts = allocate<Survey>("surveys", blocks.count);
  forEachBlock(
      "KForm::survey", blocks, KOKKOS_LAMBDA(int block) {
        Survey part;
        for (int i = blocks.begin(block), last = blocks.end(block); i < last; ++i) {
          Pack<4> sums;
          for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e)
            sums += A.values(e) * Pack<4>::load(probes.data(), A.columns(e));
          const auto own = Pack<4>::load(probes.data(), i);
          part.asymmetry += own.lane[0] * sums.lane[1] - own.lane[1] * sums.lane[0];
          part.couplings +=
              (isFixed(i) == 0 ? sums.lane[2] != 0 : sums.lane[0] != 0 || diagonal(i) < 0) ? 1 : 0;
        }
        parts(block) = part;
      });
  Survey result;
  for (const Survey& part : toHost(parts))
    result = {result.asymmetry + part.asymmetry, result.couplings + part.couplings};
  return result;
}

Sparse decoupled(const Sparse& A, const Array<const double>& isFixed) {
  Sparse result = A;
  result.values = allocate<double>("values", A.entries());
  Kokkos::parallel_for(
      "KForm::decoupled", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          result.values(e) =
              isFixed(i) == 0 && isFixed(j) == 0 ? A.values(e) : (j == i ? fabs(A.values(e)) : 0);
        }
      });
  return result;
}

StarVotes starVotes(const Sparse& A, const Sparse& stars, const Array<const double>& isFixed) {
  const int samples = std::min(stars.rows, 256);
  StarVotes votes;
  Kokkos::parallel_reduce(
      "KForm::starVotes", Range(0, samples),
      KOKKOS_LAMBDA(int sample, int& members, int& uncoupled, int& voters, int& misoriented) {
        const int star = samples == stars.rows ? sample : static_cast<int>(scrambled(sample) % stars.rows);
        const int begin = stars.offsets(star);
        const int all = stars.offsets(star + 1) - begin;
        int free[StarBlock::mostMembers];
        int size = 0;
        for (int m = begin; m < begin + all && size < StarBlock::mostMembers; ++m) {
          if (isFixed(stars.columns(m)) == 0) free[size++] = stars.columns(m);
        }
        if (size < 4) return;
        const StarBlock block(A, free, size);
        members += size;
        uncoupled += block.uncoupled();
        if (size < all) return;
        voters += 1;
        misoriented += block.prefersOtherSigns(&stars.values(begin)) ? 1 : 0;
      },
      votes.members, votes.uncoupled, votes.stars, votes.misoriented);
  return votes;
}

double clearFlagged(const Array<const double>& flags, const Array<double>& values) {
  double squares = 0;
  Kokkos::parallel_reduce(
      "KForm::clearFlagged", Range(0, static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i, double& sum) {
        if (flags(i) == 0) return;
        sum += values(i) * values(i);
        values(i) = 0;
      },
      squares);
  return squares;
}

Array<double> flaggedInverses(const Array<const double>& flags, const Array<const double>& diagonal) {
  auto inverses = allocate<double>("inverses", flags.size());
  Kokkos::parallel_for(
      "KForm::flaggedInverses", Range(0, static_cast<int>(flags.size())),
      KOKKOS_LAMBDA(int i) { inverses(i) = diagonal(i) == 0 ? 0 : flags(i) / diagonal(i); });
  return inverses;
}

}  // namespace KForm::Details::Kernels
