// What the device path asks of Kokkos, as its tools see it: parallelism, memory, and copies.

#include <map>
#include <set>

#include "muelu/KForm_Registry.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

namespace Tools = Kokkos::Tools::Experimental;

/// Records while it lives.
class Audit {
 public:
  struct Record {
    std::map<std::string, std::vector<long long>> launches;  ///< The work items of each, by its label.
    std::map<const void*, std::uint64_t> blocks;
    std::uint64_t bytes = 0;
    std::uint64_t peakBytes = 0;
    int copiesToTheHost = 0;
  };

  Audit() {
    record() = {};
    const auto launch = [](const char* label, std::uint32_t, std::uint64_t*) {
      // A policy that has not come from `items` or `teams` counts as no work at all.
      if (std::string(label).rfind("KForm::", 0) == 0)
        record().launches[label].push_back(std::exchange(latestWorkItems, -1));
    };
    // Only toHost copies into memory that Kokkos does not manage, and that has no label.
    Tools::set_begin_deep_copy_callback(
        [](Kokkos_Profiling_SpaceHandle, const char* target, const void*, Kokkos_Profiling_SpaceHandle,
           const char*, const void*, std::uint64_t) { record().copiesToTheHost += *target == 0 ? 1 : 0; });
    listen(
        launch,
        [](Kokkos_Profiling_SpaceHandle, const char*, const void* block, std::uint64_t size) {
          record().bytes += record().blocks[block] = size;
          record().peakBytes = std::max(record().peakBytes, record().bytes);
        },
        [](Kokkos_Profiling_SpaceHandle, const char*, const void* block, std::uint64_t) {
          record().bytes -= std::exchange(record().blocks[block], 0);
        });
  }
  Audit(const Audit&) = delete;
  Audit& operator=(const Audit&) = delete;
  ~Audit() {
    listen(nullptr, nullptr, nullptr);
    Tools::set_begin_deep_copy_callback(nullptr);
  }

  static Record& record() {
    static Record shared;
    return shared;
  }

 private:
  static void listen(Kokkos::Tools::beginFunction launch, Kokkos::Tools::allocateDataFunction allocate,
                     Kokkos::Tools::deallocateDataFunction free) {
    Tools::set_begin_parallel_for_callback(launch);
    Tools::set_begin_parallel_reduce_callback(launch);
    Tools::set_begin_parallel_scan_callback(launch);
    Tools::set_allocate_data_callback(allocate);
    Tools::set_deallocate_data_callback(free);
  }
};

struct Audited {
  Audit::Record record;
  Summary summary;
  int copiesInApply;  ///< To the host.
};

/// A set-up and one application, on this rank alone.
Audited audited(const MeshSystem& system, const std::string& method, const char* kernels,
                Teuchos::ParameterList settings = {}) {
  const Problem problem = distribute(meshProblem(system), alone());
  MultiVector b(problem.A->getRowMap(), 1);
  MultiVector x(b.getMap(), 1);
  b.putScalar(1);
  const Audit audit;
  const auto M = createPreconditioner(problem.A, problem.parameters(settings

                                                                        .set("method", method)
                                                                        .set("kernels", kernels)
                                                                        .set("coarse: max dense size", 0)
                                                                        .set("adaptive: candidates", 2)
                                                                        .set("adaptive: cycles", 1)));
  const int before = Audit::record().copiesToTheHost;
  M->apply(b, x);
  return {Audit::record(), M->summary(), Audit::record().copiesToTheHost - before};
}

/// The labels that are never launched as widely as the finest level asks.
std::set<std::string> narrowLaunches(const Audited& run) {
  // An item is an aggregate, or a row of the coarse level.
  const std::set<std::string> byAggregates = {"KForm::countBelow",
                                              "KForm::findLowestLabels",
                                              "KForm::fitCandidates::coarse",
                                              "KForm::flagsOfValue",
                                              "KForm::globalRows::count",
                                              "KForm::globalRows::fill",
                                              "KForm::reciprocals",
                                              "KForm::representatives::scale",
                                              "KForm::shownRounding",
                                              "KForm::zeroSmall",
                                              "KForm::gather",
                                              "KForm::rowLengths"};
  // These do a fixed amount of work for each boundary edge, for each of Lloyd's centres, or on a sample of
  // fixed size.
  const std::set<std::string> onFewRows = {"KForm::componentRoots::unite", "KForm::recentre::move",
                                           "KForm::starVotes", "KForm::voronoi"};
  std::set<std::string> narrow;
  for (const auto& [label, launches] : run.record.launches) {
    const long long least = run.summary.levels.front().rows / (byAggregates.count(label) > 0 ? 200 : 32);
    const auto [fewest, most] = std::minmax_element(launches.begin(), launches.end());
    if (*fewest < 0 || (*most > 0 && *most < least && onFewRows.count(label) == 0))
      narrow.insert(label + " " + std::to_string(*most));
  }
  return narrow;
}

std::vector<std::pair<MeshSystem, std::string>> auditedCases() {
  std::vector<std::pair<MeshSystem, std::string>> cases = {
      {{"tet:11", "grad-div"}, "auto"},
      {{"hex:22", "div-grad"}, "auto"},
      {{"tri:32", "curl-curl", {}, {}, {}, 0, {}, 2}, "auto"}};
  for (const auto& method : methodNames()) cases.push_back({{"tet:12"}, method});
  return cases;
}

}  // namespace

TEST(Launches, OnTheDevicePathHaveWorkInProportionToTheRowsAndBoundedMemory) {
  for (const auto& [system, method] : auditedCases()) {
    const Audited run = audited(system, method, "device");
    ASSERT_GE(run.summary.levels.front().rows, 10000);
    EXPECT_EQ(narrowLaunches(run), std::set<std::string>())
        << system.system << ' ' << method << ' ' << run.summary.levels.front().rows;
    EXPECT_EQ(run.copiesInApply, 0) << method;
    const double entries =
        run.summary.operatorComplexity * static_cast<double>(run.summary.levels.front().entries);
    constexpr double mostBytesPerEntry = 10 * sizeof(double);  // The hierarchy and all its scratch.
    EXPECT_LE(static_cast<double>(run.record.peakBytes) / entries, mostBytesPerEntry)
        << system.system << ' ' << method;
  }
}

// With two levels, every launch belongs to the finest or to its coarsening.
TEST(Launches, EachOneOfALargeLevelHasAnItemForEveryAggregateAtLeast) {
  // These also serve short lists, such as the rows that have overflowed their hash table.
  const std::set<std::string> onLists = {"KForm::countsToOffsets", "KForm::multiply::count"};
  const auto twoLevels = Teuchos::ParameterList().set("max levels", 2).set("hybrid: potentials", "smooth");
  for (const auto& [system, method] : auditedCases()) {
    if (method == "adaptive-ksa") continue;  // Its search runs whole hierarchies, with kSA's kernels.
    const Audited run = audited(system, method, "device", twoLevels);
    const long long least = run.summary.levels.front().rows / 200;
    for (const auto& [label, launches] : run.record.launches) {
      const auto isNarrow = [&](long long items) { return items != 0 && items < least; };
      EXPECT_TRUE(onLists.count(label) > 0 || std::none_of(launches.begin(), launches.end(), isNarrow))
          << label << " in " << method << " for " << system.system;
    }
  }
}

TEST(Launches, OnTheHostPathFailThatAudit) {
  const Audited run = audited({"tet:12"}, "auto", "host");
  EXPECT_FALSE(narrowLaunches(run).empty());
  EXPECT_GT(run.record.copiesToTheHost, 0);
}

}  // namespace KForm::Testing
