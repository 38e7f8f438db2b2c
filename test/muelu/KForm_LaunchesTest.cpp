// What the device path asks of Kokkos, as its tools see it: parallelism, memory, and copies.

#include <map>
#include <set>

#include "preconditioners/KForm_Catalogue.hpp"
#include "support/KForm_Audit.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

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
  const auto M = createPreconditioner(problem.A, problem.parameters(settings.set("method", method)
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
  // These have an item for each coarse unknown, and a level may be 200 times as small as the one above.
  const std::set<std::string> byAggregates = {
      "KForm::countBelow",       "KForm::findLowestLabels",  "KForm::fitCandidates::coarse",
      "KForm::flagsOfValue",     "KForm::globalRows::count", "KForm::globalRows::fill",
      "KForm::products",         "KForm::reciprocals",       "KForm::representatives::scale",
      "KForm::observedRounding", "KForm::zeroSmall",         "KForm::gather",
      "KForm::rowLengths",       "KForm::countTinyBySign"};
  // The work of these does not grow with the rows.
  const std::map<std::string, std::string> onFewRows = {
      {"KForm::componentRoots::unite", "an item is an edge on the boundary"},
      {"KForm::recentre::move", "an item is one of Lloyd's centres"},
      {"KForm::voronoi", "an item is one of Lloyd's centres"},
      {"KForm::starVotes", "the sample has a fixed size"},
      {"KForm::countNonzeros", "only the coarsest level becomes a scalar matrix, which MueLu asks for"},
      {"KForm::interleave", "only the coarsest level becomes a scalar matrix, which MueLu asks for"}};
  std::set<std::string> narrow;
  for (const auto& [label, launches] : run.record.workItems) {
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
  const std::map<std::string, std::string> onLists = {
      {"KForm::multiply::count", "it runs again on the few rows that have overflowed their hash table"},
      {"KForm::countsToOffsets",
       "it also sums the lengths of those rows, and the sizes of the patches' colours"},
      {"KForm::longestRow", "it also finds the largest of those colours"}};
  const auto twoLevels = Teuchos::ParameterList().set("max levels", 2).set("hybrid: potentials", "smooth");
  for (const auto& [system, method] : auditedCases()) {
    if (method == "adaptive-ksa") continue;  // Its search runs whole hierarchies, with kSA's kernels.
    const Audited run = audited(system, method, "device", twoLevels);
    const long long least = run.summary.levels.front().rows / 200;
    for (const auto& [label, launches] : run.record.workItems) {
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
