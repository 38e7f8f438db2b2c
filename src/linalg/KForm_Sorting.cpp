#include "linalg/KForm_Sorting.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <climits>
#include <numeric>

namespace KForm::Details {
namespace {

using SortKeys = std::vector<long long>;

SortKeys ascending(SortKeys keys) {
  std::sort(keys.begin(), keys.end());
  return keys;
}

int countSmaller(const SortKeys& sorted, long long key) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), key) - sorted.begin());
}

/// How many of this rank's sorted keys fall into each rank's bucket. Rank r of P takes its splitter at the
/// quantile (r + 1) / P, which gives even buckets both where the ranks hold ranges of keys and where they are
/// mixed.
std::vector<int> bucketSizes(const SortKeys& sorted, const Comm& comm) {
  const int ranks = comm.getSize();
  const long long own =
      sorted.empty() ? LLONG_MAX : sorted[(sorted.size() - 1) * (comm.getRank() + 1) / ranks];
  SortKeys splitters(ranks);
  MPI_Allgather(&own, 1, MPI_LONG_LONG, splitters.data(), 1, MPI_LONG_LONG, Teuchos::getRawMpiComm(comm));
  splitters = ascending(splitters);
  std::vector<int> sizes(ranks);
  for (const long long key : sorted) ++sizes[std::min(countSmaller(splitters, key), ranks - 1)];
  return sizes;
}

SortKeys exchangedWithAll(const SortKeys& sent, const std::vector<int>& sentSizes,
                          const std::vector<int>& receivedSizes, MPI_Comm comm) {
  const auto offsetsOf = [](const std::vector<int>& sizes) {
    std::vector<int> offsets = {0};
    std::partial_sum(sizes.begin(), sizes.end(), std::back_inserter(offsets));
    return offsets;
  };
  const auto receivedOffsets = offsetsOf(receivedSizes);
  SortKeys received(receivedOffsets.back());
  MPI_Alltoallv(sent.data(), sentSizes.data(), offsetsOf(sentSizes).data(), MPI_LONG_LONG, received.data(),
                receivedSizes.data(), receivedOffsets.data(), MPI_LONG_LONG, comm);
  return received;
}

SortKeys placesWithinRank(SortKeys keys) {
  const SortKeys sorted = ascending(keys);
  for (long long& key : keys) key = countSmaller(sorted, key);
  return keys;
}

}  // namespace

std::vector<long long> placesInOrder(const std::vector<long long>& keys, const Comm& comm) {
  if (comm.getSize() == 1) return placesWithinRank(keys);
  MPI_Comm ranks = Teuchos::getRawMpiComm(comm);
  const SortKeys sorted = ascending(keys);
  const std::vector<int> sentSizes = bucketSizes(sorted, comm);
  std::vector<int> receivedSizes(sentSizes.size());
  MPI_Alltoall(sentSizes.data(), 1, MPI_INT, receivedSizes.data(), 1, MPI_INT, ranks);

  SortKeys answers = placesWithinRank(exchangedWithAll(sorted, sentSizes, receivedSizes, ranks));
  const auto count = static_cast<long long>(answers.size());
  long long end = 0;
  MPI_Scan(&count, &end, 1, MPI_LONG_LONG, MPI_SUM, ranks);
  for (long long& place : answers) place += end - count;
  const SortKeys placesOfSorted = exchangedWithAll(answers, receivedSizes, sentSizes, ranks);

  SortKeys places = keys;
  for (long long& key : places) key = placesOfSorted[countSmaller(sorted, key)];
  return places;
}

}  // namespace KForm::Details
