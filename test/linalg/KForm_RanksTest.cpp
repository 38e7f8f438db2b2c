#include <algorithm>

#include "linalg/KForm_Sorting.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

TEST(Agreement, KeysGetTheirPlacesAmongThoseOfAllRanks) {
  std::mt19937 generator(1);
  for (int trial = 0; trial < 20; ++trial) {
    const int count = trial * trial;
    std::vector<long long> all(count);
    std::uniform_int_distribution<long long> anyKey(-(1LL << 62), 1LL << 62);
    for (long long& key : all) key = anyKey(generator);
    std::sort(all.begin(), all.end());
    const MapPtr map = trial % 2 == 0 ? randomOwners(count, generator) : randomRanges(count, generator);
    const auto owned = localElements(*map);
    std::vector<long long> places(owned.begin(), owned.end());
    std::shuffle(places.begin(), places.end(), std::mt19937(trial));
    std::vector<long long> keys = places;
    for (long long& key : keys) key = all[key];
    EXPECT_EQ(placesInOrder(keys, *world()), places);
  }
}

TEST(Agreement, AllRanksThrowTheMessageOfOneThatFailsAfterCommunicating) {
  const auto work = [] {
    world()->barrier();
    return world()->getRank() == world()->getSize() - 1 ? "No luck." : "";
  };
  EXPECT_TRUE(refuses([&] { failTogetherAfter(*world(), work); }, {"No luck."}));
}

TEST(Agreement, ARankThatLeavesTheOthersWaitingThrowsNoCollectiveError) {
  if (world()->getSize() == 1) GTEST_SKIP() << "There are no others.";
  struct Aborted {};
  const auto work = [] {
    if (world()->getRank() == 0) return "No luck.";
    world()->barrier();
    throw Aborted();
  };
  try {
    failTogetherAfter(*world(), work, std::chrono::milliseconds(50));
    ADD_FAILURE() << "Nothing was thrown.";
  } catch (const Aborted&) {
    EXPECT_GT(world()->getRank(), 0);
  } catch (const std::runtime_error& error) {
    EXPECT_EQ(dynamic_cast<const Error*>(&error), nullptr);
    EXPECT_STREQ(error.what(), "Rank 0 has failed alone, so abort the others. No luck.");
    world()->barrier();  // In place of an abort.
  }
}

}  // namespace KForm::Testing
