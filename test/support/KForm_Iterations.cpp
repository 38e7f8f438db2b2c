#include "support/KForm_Iterations.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>

namespace KForm::Testing {
namespace {

/// Each line has a key, a colon and the counts.
std::map<std::string, std::vector<int>> readMeasuredIterations() {
  std::map<std::string, std::vector<int>> table;
  const char* const elsewhere = std::getenv("KFORM_ITERATIONS");
  std::ifstream file(elsewhere != nullptr ? elsewhere : KFORM_ITERATIONS);
  for (std::string key, counts; std::getline(file, key, ':') && std::getline(file, counts);) {
    std::istringstream stream(counts);
    table[key].assign(std::istream_iterator<int>(stream), {});
  }
  return table;
}

/// The rank in the world that speaks for a solve. Where every rank solves alone, the first speaks for all.
int speakerOf(const Details::Comm& comm) {
  const auto own = Teuchos::getRawMpiComm(comm);
  if (own == MPI_COMM_SELF) return 0;
  MPI_Group part = MPI_GROUP_NULL;
  MPI_Group whole = MPI_GROUP_NULL;
  MPI_Comm_group(own, &part);
  MPI_Comm_group(MPI_COMM_WORLD, &whole);
  const int first = 0;
  int speaker = 0;
  MPI_Group_translate_ranks(part, 1, &first, whole, &speaker);
  MPI_Group_free(&part);
  MPI_Group_free(&whole);
  return speaker;
}

std::string variantOfThisRun() {
  if (Details::ExecutionSpace().concurrency() > 1) return ".threads";
  return std::getenv("KFORM_IS_MODERN") != nullptr ? ".modern" : "";
}

/// Names the running test and the ranks that solve, whose solves are then told apart by their order. The size
/// of a system would not do, since each version of Gmsh meshes a shape in its own way.
std::string keyOf(const Details::Comm& comm, const std::string& suffix) {
  const auto* test = testing::UnitTest::GetInstance()->current_test_info();
  const int ranks = Tpetra::getDefaultComm()->getSize();
  std::ostringstream key;
  key << test->test_suite_name() << '.' << test->name()
      << (Details::defaultContext().onDevicePath() ? ".device" : "") << suffix << " ranks=" << ranks;
  if (comm.getSize() < ranks) key << " using=" << comm.getSize() << " from=" << speakerOf(comm);
  return key.str();
}

}  // namespace

testing::AssertionResult tookMeasuredIterations(int iterations, const Map& rows) {
  const Details::Comm& comm = *rows.getComm();
  std::string key = keyOf(comm, variantOfThisRun());
  if (const char* log = std::getenv("KFORM_LOG_ITERATIONS")) {
    if (speakerOf(comm) == Tpetra::getDefaultComm()->getRank())
      std::ofstream(log, std::ios::app) << key + ": " + std::to_string(iterations) + "\n";
    return testing::AssertionSuccess();
  }
  static auto table = readMeasuredIterations();
  if (table.count(key) == 0) key = keyOf(comm, "");
  static std::map<std::string, std::size_t> solves;
  const std::size_t solve = solves[key]++;
  if (solve >= table[key].size())
    return testing::AssertionFailure()
           << "Solve " << solve << " of " << key << " is not measured. Run `make iterations`.";
  const int measured = table[key][solve];
  if (iterations <= measured + (measured + 2) / 5) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "Solve " << solve << " of " << key << " took " << iterations
                                     << " iterations on " << rows.getGlobalNumElements() << " rows, against "
                                     << measured << " when it was measured.";
}

testing::AssertionResult convergedAsMeasured(const Details::KrylovResult& result, const Map& rows) {
  if (result.converged()) return tookMeasuredIterations(result.iterations, rows);
  return testing::AssertionFailure() << "The residual is " << result.residual << " after "
                                     << result.iterations << " iterations.";
}

}  // namespace KForm::Testing
