// The vectors here have two equal entries, so each is given by one number, and its norm is sqrt(2) times
// that.

#include "solvers/stop/KForm_Ending.hpp"
#include "solvers/stop/KForm_RoundMonitor.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// A verdict, and the iteration in which it has come.
using RuleStop = std::pair<Verdict, int>;
constexpr RuleStop neverStops = {Verdict::GoOn, -1};

MapPtr twoRowsOnRanks() {
  std::mt19937 generator(1);
  return randomRanges(2, generator);
}

std::vector<double> termsOf(int count, const std::function<double(int)>& term) {
  std::vector<double> terms(count);
  for (int k = 0; k < count; ++k) terms[k] = term(k);
  return terms;
}

/// Shows the rule one norm after another. The iterates are zero unless they are given.
RuleStop stopOfRule(const StoppingRule& rule, const std::vector<double>& norms,
                    const std::vector<double>& iterates = {}) {
  MultiVector iterate(twoRowsOnRanks(), 1);
  MultiVector best(iterate.getMap(), 1);
  Progress progress{0, 0, INFINITY, 0, &iterate, &best};
  for (int k = 0; k < static_cast<int>(norms.size()); ++k) {
    if (!iterates.empty()) iterate.putScalar(iterates[k]);
    progress.iteration = k;
    progress.norm = norms[k];
    if (norms[k] < progress.bestNorm) {
      progress.bestNorm = norms[k];
      progress.bestIteration = k;
    }
    if (const Verdict verdict = rule(progress); verdict != Verdict::GoOn) return {verdict, k};
    if (progress.bestIteration == k) Tpetra::deep_copy(best, iterate);
  }
  return neverStops;
}

/// Shows the monitor residuals[k], which has a number for each column, with the iterate k, until the round is
/// over. Returns the iterate that the monitor then restores.
double restoredIterate(RoundMonitor& monitor, const std::vector<std::vector<double>>& residuals) {
  const MapPtr rows = twoRowsOnRanks();
  MultiVector iterate(rows, residuals.front().size());
  for (std::size_t k = 0; k < residuals.size() && !monitor.isOver(); ++k) {
    iterate.putScalar(static_cast<double>(k));
    monitor.observe(*distribute(tableOf({residuals[k], residuals[k]}), rows), iterate);
  }
  monitor.restoreBest(iterate);
  return everywhere(iterate).values.back();
}

RuleStop stopOfRound(const RoundMonitor& monitor) { return {monitor.verdict(), monitor.iterations()}; }

}  // namespace

TEST(StoppingRules, TheTargetCountsOnlyAfterAnIteration) {
  EXPECT_EQ(stopOfRule(residualAt(0.1), {1, 0.5, 0.1, 0.01}), RuleStop(Verdict::AtTarget, 2));
  EXPECT_EQ(stopOfRule(residualAt(0.1), {0.05, 0.2, 0.05}), RuleStop(Verdict::AtTarget, 2));
  EXPECT_EQ(stopOfRule(residualAt(0.1), {1, 0.11, NAN}), neverStops);
}

TEST(StoppingRules, TheLimitIsTheLastIteration) {
  for (const int limit : {0, 2})
    EXPECT_EQ(stopOfRule(iterationLimit(limit), {4, 3, 2, 1}), RuleStop(Verdict::IterationLimit, limit));
}

TEST(StoppingRules, ANormThatIsNotFiniteHasDiverged) {
  for (const double norm : {INFINITY, NAN})
    EXPECT_EQ(stopOfRule(finiteResidual(), {1, DBL_MAX, 0, norm}), RuleStop(Verdict::Divergence, 3));
}

TEST(StoppingRules, PatienceGrowsWithTheBestIteration) {
  for (const int best : {0, 2, 7}) {
    const auto norms = termsOf(30, [&](int k) { return 1.0 + std::abs(k - best); });
    EXPECT_EQ(stopOfRule(patienceOf(3), norms), RuleStop(Verdict::Stagnation, 2 * best + 4));
  }
  EXPECT_EQ(stopOfRule(patienceOf(3), termsOf(30, [](int k) { return 100.0 - k; })), neverStops);
}

// The residual is at its target from iteration 2 on, and the iterate 1 - q^k has the error q^k.
TEST(StoppingRules, AFieldHasSettledWhenItsErrorIsWithinTheShare) {
  const auto norms = termsOf(40, [](int k) { return k < 2 ? 10.0 - k : 1.0 / k; });
  const auto withRate = [](double q) { return termsOf(40, [q](int k) { return 1 - std::pow(q, k); }); };
  EXPECT_EQ(stopOfRule(fieldSettledAt(1, 1e-3, 0), norms, withRate(0.5)), RuleStop(Verdict::AtTarget, 10));
  EXPECT_EQ(stopOfRule(fieldSettledAt(1, 1e-3, 0), norms, withRate(0.7)), RuleStop(Verdict::AtTarget, 20));
  EXPECT_EQ(stopOfRule(fieldSettledAt(1, 1e-3, 100), norms, withRate(0.5)), RuleStop(Verdict::AtTarget, 4));
  EXPECT_EQ(stopOfRule(fieldSettledAt(1, 1e-3, 0), norms, withRate(0.95)),
            RuleStop(Verdict::Stagnation, 2 * 2 + 20));
  // The residual must reach its target too. A first step that gets there is the whole solution.
  EXPECT_EQ(stopOfRule(fieldSettledAt(0.01, 1e-3, 0), norms, withRate(0.5)), neverStops);
  EXPECT_EQ(stopOfRule(fieldSettledAt(9, 1e-3, 0), norms, withRate(0.95)), RuleStop(Verdict::AtTarget, 1));
}

// An iterate of 1e15 has a rounding floor of about 1, and the best norm is 1e-3.
TEST(StoppingRules, AGrowingResidualHasDivergedOnlyWithAHugeIterate) {
  const Residuals A(systemOn(sparseOf(tableOf({{2, -1}, {-1, 2}})), twoRowsOnRanks()));
  const auto stopWith = [&](double laterNorm, double iterate, const Column* weights) {
    const auto norms = termsOf(10, [&](int k) { return k == 1 ? 1e-3 : laterNorm; });
    return stopOfRule(boundedIterate(A, weights), norms, std::vector<double>(10, iterate));
  };
  EXPECT_EQ(stopWith(1, 1e15, nullptr), RuleStop(Verdict::Divergence, 4));
  EXPECT_EQ(stopWith(1, 1e9, nullptr), neverStops);
  EXPECT_EQ(stopWith(1e-2, 1e15, nullptr), neverStops);
  Column weights(A.system()->unknowns());
  weights.putScalar(1e-6);
  EXPECT_EQ(stopWith(1, 1e15, &weights), neverStops);
}

TEST(StoppingRules, OfSeveralTheEarliestStopsAndATieGoesToTheFirst) {
  const std::vector<double> norms = {1, 0.5, 0.1, 0.01};
  EXPECT_EQ(stopOfRule(firstOf({residualAt(0.1), iterationLimit(2)}), norms), RuleStop(Verdict::AtTarget, 2));
  EXPECT_EQ(stopOfRule(firstOf({iterationLimit(2), residualAt(0.1)}), norms),
            RuleStop(Verdict::IterationLimit, 2));
  EXPECT_EQ(stopOfRule(firstOf({iterationLimit(3), residualAt(0.1)}), norms), RuleStop(Verdict::AtTarget, 2));
  EXPECT_EQ(stopOfRule(firstOf({}), norms), neverStops);
}

TEST(StoppingRules, ARoundReportsEachIterationAndRestoresTheBest) {
  std::vector<int> reported;
  RoundMonitor monitor({0.01, 4}, [&](const Progress& progress) { reported.push_back(progress.iteration); });
  EXPECT_EQ(restoredIterate(monitor, {{1}, {0.5}, {0.2}, {0.4}, {0.3}, {0.1}}), 2);
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::IterationLimit, 4));
  EXPECT_EQ(reported, std::vector<int>({1, 2, 3, 4}));
}

TEST(StoppingRules, ARoundThatReachesItsTargetAtTheLimitHasConverged) {
  RoundMonitor monitor({0.1, 2}, nullptr);
  EXPECT_EQ(restoredIterate(monitor, {{1}, {0.5}, {0.05}}), 2);
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::AtTarget, 2));
}

TEST(StoppingRules, AtTheTargetALaterIterateIsTheBetter) {
  RoundMonitor monitor({0.5, 3}, nullptr, patienceOf(10));
  EXPECT_EQ(restoredIterate(monitor, {{1}, {0.1}, {0.3}, {0.9}}), 2);
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::IterationLimit, 3));
}

TEST(StoppingRules, ANaNInAnyColumnEndsARoundWithTheBestIterate) {
  for (const std::vector<double>& last : {std::vector<double>{NAN}, {NAN, 0.1}, {0.1, NAN}}) {
    RoundMonitor monitor({0.01, 10}, nullptr);
    const auto all = [&](double value) { return std::vector<double>(last.size(), value); };
    EXPECT_EQ(restoredIterate(monitor, {all(1), all(0.5), last, all(0)}), 1);
    EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::Divergence, 2));
  }
}

TEST(StoppingRules, ARoundGoesOnUntilItsLastColumnIsDone) {
  RoundMonitor monitor({0.1, 10}, nullptr);
  restoredIterate(monitor, {{1, 1}, {0.01, 0.5}});
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::GoOn, 1));
  EXPECT_TRUE(monitor.isDone(0));
  EXPECT_FALSE(monitor.isDone(1));
  restoredIterate(monitor, {{0.01, 0.05}});
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::AtTarget, 2));
}

TEST(StoppingRules, ARoundMeasuresInTheGoalsWeights) {
  Column weights(twoRowsOnRanks());
  weights.putScalar(100);
  RoundMonitor monitor({1, 10, &weights}, nullptr);
  restoredIterate(monitor, {{1}, {0.1}, {0.01}, {0.001}});
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::AtTarget, 3));
}

TEST(StoppingRules, ARoundOfEstimatesLeavesTheIterateAlone) {
  RoundMonitor monitor({0.1, 2}, nullptr);
  for (const double norm : {1.0, 0.5, 0.5}) monitor.observe(norm);
  EXPECT_EQ(stopOfRound(monitor), RuleStop(Verdict::IterationLimit, 2));
  MultiVector iterate(twoRowsOnRanks(), 1);
  iterate.putScalar(7);
  monitor.restoreBest(iterate);
  EXPECT_EQ(everywhere(iterate).values, std::vector<double>({7, 7}));
}

TEST(StoppingRules, TheTrueResidualDecidesOnceTheRoundsHaveRunTheirCourse) {
  for (const Ending ofRounds : {Ending::Converged, Ending::Rounding}) {
    EXPECT_EQ(finalEnding(ofRounds, 1e-8, 1e-8), Ending::Converged);
    EXPECT_EQ(finalEnding(ofRounds, 2e-8, 1e-8), Ending::Rounding);
    EXPECT_EQ(finalEnding(ofRounds, NAN, 1e-8), Ending::Rounding);
  }
  for (const Ending ofRounds : {Ending::IterationLimit, Ending::Stagnation}) {
    for (const double residual : {0.0, 1.0}) EXPECT_EQ(finalEnding(ofRounds, residual, 1e-8), ofRounds);
  }
}

TEST(StoppingRules, AColumnThatIsDoneKeepsItsIterateWhenAnotherDiverges) {
  const MapPtr map = contiguousMap(world()->getRank() == 0 ? 1 : 0, world());
  MultiVector residual(map, 2);
  MultiVector iterate(map, 2);
  RoundMonitor monitor({1e-3, 2}, nullptr);
  for (const auto& [first, second] : {std::pair(1.0, 1.0), {0.5, 0.5}, {1e-4, 9.0}}) {
    residual.getVectorNonConst(0)->putScalar(first);
    residual.getVectorNonConst(1)->putScalar(second);
    Tpetra::deep_copy(iterate, residual);
    monitor.observe(residual, iterate);
  }
  monitor.restoreBest(iterate);
  EXPECT_EQ(everywhere(iterate).values, std::vector({1e-4, 0.5}));
}

}  // namespace KForm::Testing
