// Sequences of solves, each against a solver that remembers nothing.

#include <gtest/gtest.h>

#include "smoothing/direct/KForm_SparseDirect.hpp"
#include "support/KForm_DirectSolve.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

Table combination(double a, Table x, double b, const Table& y) {
  for (std::size_t i = 0; i < x.values.size(); ++i) x.values[i] = a * x.values[i] + b * y.values[i];
  return x;
}

Table columnIn(const Table& table, int j) {
  Table column(table.rows, 1);
  for (int i = 0; i < table.rows; ++i) column(i, 0) = table(i, j);
  return column;
}

HostMatrix solvedMatrixOf(const HostProblem& host) {
  return host.isComplex() ? realForm(host.A, host.imaginary) : host.A;
}

/// One solver through a job. It sums its iterations.
class Job {
 public:
  explicit Job(const HostProblem& host, Teuchos::ParameterList settings = {})
      : problem_(distribute(host, world())),
        solver_(createSolver(problem_.A,
                             problem_.parameters(settings.set("solver: relative to", "right side")))) {}

  static Job forgetful(const HostProblem& host, Teuchos::ParameterList settings = {}) {
    return Job(host, settings.set("solver: recycle", 0).set("reuse: type", "none"));
  }

  void recompute(const HostMatrix& A) { solver_->recompute(distribute(A, rows(), rows())); }

  Table solve(const Table& b, const std::optional<Table>& guess = {}) {
    const auto x = distribute(guess.value_or(Table(b.rows, b.columns)), rows());
    const Outcome outcome = solver_->solve(*distribute(b, rows()), *x);
    EXPECT_TRUE(outcome.converged) << outcome.message;
    EXPECT_EQ(outcome.history.size(), outcome.iterations + 1U);
    iterations_ += last_ = outcome.iterations;
    return everywhere(*x);
  }

  int iterations() const { return iterations_; }
  int last() const { return last_; }
  const Summary& summary() const { return solver_->summary(); }
  testing::AssertionResult tookAsMeasured() const { return tookMeasuredIterations(iterations_, *rows()); }

 private:
  MapPtr rows() const { return problem_.A->getRowMap(); }

  Problem problem_;
  Teuchos::RCP<Solver> solver_;
  int iterations_ = 0;
  int last_ = 0;
};

const Mesh& ring() {
  static const Mesh mesh = loadMesh("conductor:7");
  return mesh;
}

HostProblem eddyCurrents(double frequency) {
  return problemOf(
      ring(),
      {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {text(1e-3 * frequency), text("conductor=", frequency)}});
}

/// The load of a random field, times a matrix whose range it must lie in.
Table loadOf(const HostMatrix& A, unsigned seed) { return product(A, randomTable(A.rows, 1, seed)); }

}  // namespace

TEST(Sequences, TimeStepsWithTwoCoilsTakeAFewIterationsEach) {
  const HostProblem host = problemOf(ring(), {"", "curl-curl", {}, {"1e-4", "conductor=100"}});
  const HostMatrix K = problemOf(ring(), {"", "curl-curl", {}, {"0"}}).A;
  const HostMatrix M = sum(host.A, scaled(K, -1));
  const std::array coils = {loadOf(K, 1), loadOf(K, 2)};
  Job job(host, Teuchos::ParameterList().set("solver: recycle", 20));
  Job plain = Job::forgetful(host);
  Table x(K.rows, 1);
  Table expected = x;
  for (int step = 1; step <= 50; ++step) {
    const Table load = combination(std::sin(0.2 * step), coils[0], std::cos(0.5 * step), coils[1]);
    x = job.solve(combination(1, product(M, x), 1, load), x);
    expected = plain.solve(combination(1, product(M, expected), 1, load), expected);
    EXPECT_LE(relativeError(product(K, x), product(K, expected)), 1e-6) << step;
    EXPECT_LE(relativeError(x, expected), 1e-4) << step;
    EXPECT_LE(job.summary().recycledVectors, 24);
  }
  EXPECT_LE(2 * job.iterations(), plain.iterations());
  EXPECT_TRUE(job.tookAsMeasured());
  EXPECT_EQ(job.summary().maxRecycledBytes, 24LL * 8 * K.rows);
  EXPECT_NE(text(job.summary()).find("of at most 24 vectors"), std::string::npos);
  EXPECT_EQ(plain.summary().recycledVectors, 0);
}

TEST(Sequences, ASweepOfFrequenciesGetsCheaperAsItGoes) {
  const HostProblem first = eddyCurrents(10);
  const int rows = 2 * first.A.rows;
  Table ports(rows, 2);
  for (const int port : {0, 1}) {
    const Table load = loadOf(first.A, port + 1);
    for (int i = 0; i < load.rows; ++i) ports(2 * i + port, port) = load(i, 0);
  }
  Job job(first, Teuchos::ParameterList().set("solver: recycle", 16));
  int ofFirst = 0;
  for (int step = 0; step < 16; ++step) {
    const HostProblem host = eddyCurrents(10 + step);
    if (step > 0) job.recompute(solvedMatrixOf(host));
    const Table x = job.solve(ports);
    if (step == 0) ofFirst = job.last();
    if (step % 5 == 0) {
      EXPECT_LE(relativeError(x, Job::forgetful(host).solve(ports)), 1e-5) << step;
    }
  }
  EXPECT_LE(job.iterations(), 8 * ofFirst);
  EXPECT_TRUE(job.tookAsMeasured());
}

TEST(Sequences, ASweepOfAWaveKeepsItsCycleForNearFrequencies) {
  if (!hasSparseDirectSolver()) GTEST_SKIP() << "The shifted cycle needs MUMPS.";
  const auto waveAt = [](double kSquared) {
    HostProblem wave = problemOf(ring(), {"", "curl-curl", {}, {text(-kSquared)}, {}, 0, {}, 0, {"3"}});
    wave.definite = {};
    return wave;
  };
  const HostMatrix unitMass = problemOf(ring(), {"", "curl-curl", {"0"}, {"1"}}).A;
  const MapPtr cells = contiguousMap(world()->getRank() == 0 ? unitMass.rows : 0, world());
  for (const bool givesMass : {true, false}) {
    const auto W = distribute(scaled(unitMass, 60), cells, cells);
    Teuchos::ParameterList settings;
    if (givesMass) settings.sublist("user data").set("Wave mass", W);
    Job job(waveAt(60), settings.set("solver: recycle", 0));
    std::vector<int> ages;
    double before = 60;
    for (const double kSquared : {62.0, 66.0, 90.0, 91.0}) {
      const HostProblem wave = waveAt(kSquared);
      W->resumeFill();
      W->scale(kSquared / std::exchange(before, kSquared));
      W->fillComplete(cells, cells);
      job.recompute(solvedMatrixOf(wave));
      ages.push_back(job.summary().coarseAge);
      const Table b = randomRightSide(wave);
      EXPECT_LE(relativeError(job.solve(b), solvedDirectly(wave, b).x), 1e-5) << kSquared;
    }
    EXPECT_EQ(ages, (std::vector{1, 2, 0, 1}));
    EXPECT_TRUE(job.tookAsMeasured());
    if (!givesMass) continue;
    // A corrected wave mass counts, although A stays as it is.
    W->resumeFill();
    W->scale(2);
    W->fillComplete(cells, cells);
    job.recompute(solvedMatrixOf(waveAt(before)));
    EXPECT_EQ(job.summary().coarseAge, 0);
  }
}

TEST(Sequences, ThePortsOfASlowWaveGetTheirFieldsAndNotOnlyTheirResiduals) {
  HostProblem wave = problemOf(ring(), {"", "curl-curl", {}, {"-3e-4"}, {}, 0, {}, 0, {"1e-4"}});
  const Table exact = randomTable(2 * wave.A.rows, 2, 5);
  const Table B = product(solvedMatrixOf(wave), exact);
  EXPECT_LE(relativeError(Job(wave).solve(B), exact), 2e-5);
  wave.waveMass.real = problemOf(ring(), {"", "curl-curl", {"0"}, {"3e-4"}}).A;
  wave.definite = {};
  EXPECT_LE(relativeError(Job(wave).solve(B), exact), 2e-5);
}

TEST(Sequences, TheMemoryOutlastsAChangeOfUnitsAndAPenalty) {
  HostProblem host = problemOf(ring());
  const auto isFixed = constrainedIn(host.A);
  host.A = changed(host.A, [&](int i, int /*j*/, double value) { return isFixed[i] ? 1e30 : value; });
  const Table exact = randomTable(host.A.rows, 1, 1);
  Job job(host);
  job.solve(product(host.A, exact));
  const int fromZero = job.last();
  for (const double unit : {1.0, 1e-15, 1e15}) {
    const HostMatrix A = scaled(host.A, unit);
    job.recompute(A);
    EXPECT_LE(relativeError(job.solve(product(A, exact)), exact), 1e-4);
    EXPECT_LE(3 * job.last(), fromZero) << unit;
  }
}

TEST(Sequences, ACombinationOfEarlierRightSidesIsSolvedAtOnceByAnyMethod) {
  HostProblem unsymmetric = problemOf(ring());
  unsymmetric.A = changed(unsymmetric.A, [](int i, int j, double value) {
    return value * (1 + 1e-4 * ((i > j ? 1 : 0) - (i < j ? 1 : 0)));
  });
  HostProblem tiny = problemOf(ring());
  tiny.A = scaled(tiny.A, 1e-120);
  const HostProblem wave = problemOf(ring(), {"", "curl-curl", {}, {"-30"}, {}, 0, {}, 0, {"3"}});
  for (const auto& [host, type] : {std::pair(problemOf(ring()), "cg"),
                                   {problemOf(ring()), "minres"},
                                   {tiny, "cg"},
                                   {unsymmetric, "gmres"},
                                   {eddyCurrents(30), "cocg"},
                                   {wave, "auto"},
                                   {wave, "gmres"}}) {
    const HostMatrix A = solvedMatrixOf(host);
    Job job(host, Teuchos::ParameterList().set("solver: type", type));
    for (const unsigned seed : {1, 2, 3}) job.solve(loadOf(A, seed));
    const int fromZero = job.last();
    Table exact = combination(0.3, randomTable(A.rows, 1, 1), -0.2, randomTable(A.rows, 1, 3));
    for (int i = 0; host.isComplex() && i < A.rows; i += 2)
      std::tie(exact(i, 0), exact(i + 1, 0)) = std::pair(-exact(i + 1, 0), exact(i, 0));
    EXPECT_LE(relativeError(job.solve(product(A, exact)), exact), 1e-4) << type;
    EXPECT_LE(4 * job.last(), fromZero) << type;
  }
}

TEST(Sequences, UnrelatedRightSidesTakeNoMoreIterations) {
  const HostProblem host = problemOf(ring());
  Job job(host, Teuchos::ParameterList().set("solver: recycle", 5));
  Job plain = Job::forgetful(host);
  for (unsigned seed = 1; seed <= 12; ++seed) {
    const Table b = loadOf(host.A, seed);
    EXPECT_LE(relativeError(job.solve(b), plain.solve(b)), 1e-5);
  }
  EXPECT_LE(job.iterations(), 1.03 * plain.iterations());
}

TEST(Sequences, ASingularSystemGathersNoNullVector) {
  // The conductor comes and goes, so that the basis holds gradients which then have no energy.
  const HostProblem host = problemOf(ring(), {"", "curl-curl", {}, {"0", "conductor=100"}});
  const HostMatrix K = problemOf(ring(), {"", "curl-curl", {}, {"0"}}).A;
  Job job(host, Teuchos::ParameterList().set("solver: recycle", 8));
  for (int step = 0; step < 60; ++step) {
    const HostMatrix& A = step / 15 % 2 == 0 ? host.A : K;
    if (step % 15 == 0) job.recompute(A);
    const Table exact = combination(std::cos(0.3 * step), randomTable(K.rows, 1, 1), std::pow(0.5, step % 15),
                                    randomTable(K.rows, 1, 2 + step % 11));
    const Table x = job.solve(product(A, exact));
    EXPECT_LE(relativeError(product(K, x), product(K, exact)), 1e-6) << step;
    EXPECT_LE(largestEntry(x.values), 10 * largestEntry(exact.values)) << step;
  }
}

TEST(Sequences, ASolveThatIsCutShortLeavesNoMemory) {
  const HostProblem host = problemOf(ring());
  const Problem problem = distribute(host, world());
  const auto solver =
      createSolver(problem.A, problem.parameters(Teuchos::ParameterList().set("solver: max iterations", 3)));
  const auto b = distribute(randomRightSide(host), problem.A->getRowMap());
  std::array<MultiVector, 2> x = {MultiVector(b->getMap(), 1), MultiVector(b->getMap(), 1)};
  for (MultiVector& one : x) EXPECT_FALSE(solver->solve(*b, one).converged);
  EXPECT_TRUE(areClose(everywhere(x[0]), everywhere(x[1]), 1e-12));
}

TEST(Sequences, ManySourcesInOneCallEqualThoseSolvedOneByOne) {
  const HostProblem wave = problemOf(ring(), {"", "curl-curl", {}, {"-30"}, {}, 0, {}, 0, {"3"}});
  const HostProblem tinyMass = problemOf(ring(), {"", "curl-curl", {}, {"1", "air=1e-6"}});
  for (const HostProblem& host : {problemOf(ring()), tinyMass, eddyCurrents(30), wave}) {
    const HostMatrix A = solvedMatrixOf(host);
    for (const int count : {2, 3, 9}) {
      // One source is zero, one is tiny, and one repeats the first.
      Table exact = randomTable(A.rows, count, 7);
      for (int i = 0; count == 9 && i < A.rows; ++i) {
        exact(i, 1) = 0;
        exact(i, 2) *= 1e-30;
        exact(i, 5) = exact(i, 0);
      }
      const Table B = product(A, exact);
      Job job(host);
      Job plain = Job::forgetful(host);
      const Table X = job.solve(B);
      int most = 0;
      for (int j = 0; j < count; ++j) {
        EXPECT_TRUE(areClose(columnIn(X, j), plain.solve(columnIn(B, j)), 1e-4)) << j << " of " << count;
        most = std::max(most, plain.last());
      }
      EXPECT_LE(job.last(), 1.2 * most + 2);
    }
  }
}

TEST(Sequences, NewtonsMethodKeepsTheCoarseLevelsWhileTheIronChangesLittle) {
  const auto withIron = [](double stiffness) {
    return problemOf(ring(), {"", "curl-curl", {text("conductor=", stiffness)}, {"0"}});
  };
  Job job(withIron(1e-3));
  std::vector<int> ages;
  unsigned seed = 0;
  for (const double stiffness : {1e-3, 3e-2, 4e-2, 4.5e-2, 4.6e-2}) {
    const HostProblem host = withIron(stiffness);
    if (seed > 0) job.recompute(host.A);
    ages.push_back(job.summary().coarseAge);
    const Table b = loadOf(host.A, ++seed);
    Job plain = Job::forgetful(host);
    EXPECT_LE(relativeError(product(host.A, job.solve(b)), product(host.A, plain.solve(b))), 1e-7);
    EXPECT_LE(job.last(), plain.last() + 3);
  }
  for (int step = 0; step < 8; ++step) {
    const HostMatrix A = withIron(4.6e-2).A;
    job.recompute(A);
    job.solve(loadOf(A, ++seed));
    EXPECT_LE(job.summary().recycledVectors, 8);  // The steps have nothing in common.
  }
  EXPECT_EQ(ages, (std::vector{0, 0, 1, 2, 3}));
}

}  // namespace KForm::Testing
