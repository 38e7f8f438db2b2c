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

}  // namespace

testing::AssertionResult tookMeasuredIterations(int iterations, const Map& rows) {
  const auto* test = testing::UnitTest::GetInstance()->current_test_info();
  const auto keyWith = [&](const char* suffix) {
    std::ostringstream name;
    name << test->test_suite_name() << '.' << test->name() << (Details::onDevicePath() ? ".device" : "")
         << suffix << " ranks=" << Tpetra::getDefaultComm()->getSize()
         << " rows=" << rows.getGlobalNumElements();
    return name.str();
  };
  std::string key = keyWith(Details::ExecutionSpace().concurrency() > 1 ? ".threads" : "");
  if (const char* log = std::getenv("KFORM_LOG_ITERATIONS")) {
    // Where every rank solves alone, the first speaks for all.
    const bool isAlone = Teuchos::getRawMpiComm(*rows.getComm()) == MPI_COMM_SELF;
    if ((isAlone ? Tpetra::getDefaultComm() : rows.getComm())->getRank() == 0)
      std::ofstream(log, std::ios::app) << key + ": " + std::to_string(iterations) + "\n";
    return testing::AssertionSuccess();
  }
  static auto table = readMeasuredIterations();
  if (table.count(key) == 0) key = keyWith("");
  static std::map<std::string, std::size_t> solves;
  const std::size_t solve = solves[key]++;
  if (solve >= table[key].size())
    return testing::AssertionFailure()
           << "Solve " << solve << " of " << key << " is not measured. Run `make iterations`.";
  const int measured = table[key][solve];
  if (iterations <= measured + (measured + 2) / 5) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "Solve " << solve << " of " << key << " took " << iterations
                                     << " iterations, against " << measured << " when it was measured.";
}

testing::AssertionResult convergedAsMeasured(const Details::KrylovResult& result, const Map& rows) {
  if (result.converged()) return tookMeasuredIterations(result.iterations, rows);
  return testing::AssertionFailure() << "The residual is " << result.residual << " after "
                                     << result.iterations << " iterations.";
}

}  // namespace KForm::Testing
