// Sizes and indices at the limits of their types, and failures that only one rank meets.

#include <unistd.h>

#include "smoothing/patch/KForm_PatchSmoother.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// An odd number near the top of the indices' range. With 64 bits, no double holds it.
constexpr GlobalOrdinal hugeIndex = std::numeric_limits<GlobalOrdinal>::max() / 8;

/// Index i becomes hugeIndex + stride * i.
MapPtr farMap(const MapPtr& map, GlobalOrdinal stride) {
  std::vector<GlobalOrdinal> indices;
  for (const auto index : localElements(*map)) indices.push_back(hugeIndex + stride * index);
  return listedMap(indices, map->getComm());
}

Teuchos::RCP<CrsMatrix> withFarIndices(const CrsMatrix& A, GlobalOrdinal stride) {
  const MapPtr rows = farMap(A.getRowMap(), stride);
  return Teuchos::rcp(new CrsMatrix(A.getLocalMatrixDevice(), rows, farMap(A.getColMap(), stride),
                                    farMap(A.getDomainMap(), stride), rows));
}

Teuchos::RCP<MultiVector> movedTo(const MapPtr& map, const MultiVector& vectors) {
  const auto copy = Teuchos::rcp(new MultiVector(vectors, Teuchos::Copy));
  copy->replaceMap(map);
  return copy;
}

/// A block of three rows for each rank. Only the last block is singular.
Teuchos::RCP<CrsMatrix> singularOnLastRank() {
  const int rows = 3 * world()->getSize();
  std::vector<Triplet> entries;
  for (int i = 0; i < rows; ++i) {
    for (int j = i - i % 3; j < i - i % 3 + 3; ++j)
      entries.push_back({i, j, i == j && i < rows - 3 ? 4.0 : 1.0});
  }
  const MapPtr map = contiguousMap(3, world());
  return distribute(fromTriplets(rows, rows, entries), map, map);
}

}  // namespace

TEST(Limits, GlobalIndicesMayBeHugeAndFarApart) {
  const HostProblem host = meshProblem({"tri:12", "curl-curl", {}, {}, {}, 0, {}, 2});
  const Problem near = distribute(host, world());
  Problem far = near;
  far.A = withFarIndices(*near.A, 10007);
  far.orders = movedTo(far.A->getRowMap(), *near.orders);
  far.derivatives = {withFarIndices(*near.derivatives[0], 1)};
  far.coordinates = movedTo(far.derivatives[0]->getDomainMap(), *near.coordinates);
  const auto b = distribute(randomRightSide(host), near.A->getRowMap());
  for (const char* method : {"auto", "csa"}) {
    const auto cycled = [&](const Problem& problem) {
      const auto x = movedTo(problem.A->getRowMap(), *b);
      const auto settings = Teuchos::ParameterList().set("method", method).set("smoother: type", "CHEBYSHEV");
      createPreconditioner(problem.A, problem.parameters(settings))->apply(*x, *x);
      return everywhere(*movedTo(b->getMap(), *x));
    };
    EXPECT_TRUE(areClose(cycled(far), cycled(near), 1e-10)) << method;
  }
}

TEST(Limits, AllRanksLearnThatOneHasTooManyEntries) {
  constexpr std::size_t tooMany = (1ULL << 31) + 2;
  // The arrays are never touched, so they take no memory. But the system grants none that could not fit.
  const auto memory = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  if (!runsOnHost || memory <= tooMany * sizeof(double)) GTEST_SKIP() << "It needs a host with 18 GB.";
  const std::size_t entries = world()->getRank() == world()->getSize() - 1 ? tooMany : 2;
  const CrsMatrix::local_matrix_device_type local("A", 2, 2, entries, allocate<double>("values", entries),
                                                  toDevice<std::size_t>("offsets", {0, entries / 2, entries}),
                                                  allocate<int>("columns", entries));
  const MapPtr map = contiguousMap(2, world());
  EXPECT_TRUE(refuses([&] { createPreconditioner(Teuchos::rcp(new CrsMatrix(local, map, map, map, map))); },
                      {"2,147,483,650 entries", "more ranks"}));
}

TEST(Limits, AllRanksLearnThatOneHasTooLargePatches) {
  if (defaultContext().onDevicePath() || world()->getSize() == 1)
    GTEST_SKIP() << "Laying out such a patch takes seconds.";
  // One patch of n rows, whose factor has n (n + 1) / 2 entries.
  constexpr int n = 1 << 16;
  std::vector<Triplet> diagonal;
  std::vector<Triplet> members;
  for (int i = 0; i < n; ++i) {
    diagonal.push_back({i, i, 1});
    members.push_back({i, 0, 1});
  }
  const bool isFirst = world()->getRank() == 0;
  const MapPtr rows = contiguousMap(isFirst ? n : 0, world());
  const auto A = systemOn(fromTriplets(n, n, diagonal), rows);
  const Matrix patch = matrixOn(fromTriplets(n, 1, members), rows, contiguousMap(isFirst ? 1 : 0, world()));
  EXPECT_TRUE(refuses([&] { patchSmoother(A, patch, std::nullopt); }, {"2,147,483,647", "more ranks"}));
}

TEST(Limits, AllRanksLearnThatIfpack2HasFailedOnOne) {
  const auto settings = Teuchos::ParameterList().set("smoother: type", "DENSE").set("coarse: max size", 1);
  EXPECT_TRUE(
      refuses([&] { createPreconditioner(singularOnLastRank(), settings); }, {"Ifpack2", "singular"}));
}

}  // namespace KForm::Testing
