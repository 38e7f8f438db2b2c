// Finds the lowest resonances of the unit cube, K x = w^2 M x, with Anasazi's LOBPCG. The projection keeps
// the gradients, whose eigenvalue is zero, out of the search. Give resonances.xml, and see system.hpp for the
// arguments.

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>

#include "system.hpp"

/// One operator after another.
class Composition : public KForm::Operator {
 public:
  Composition(Teuchos::RCP<KForm::Operator> first, Teuchos::RCP<KForm::Operator> second)
      : first_(std::move(first)), second_(std::move(second)) {}
  Teuchos::RCP<const KForm::Map> getDomainMap() const override { return first_->getDomainMap(); }
  Teuchos::RCP<const KForm::Map> getRangeMap() const override { return second_->getRangeMap(); }
  void apply(const KForm::MultiVector& X, KForm::MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    KForm::MultiVector between(first_->getRangeMap(), X.getNumVectors());
    first_->apply(X, between, mode);
    second_->apply(between, Y, mode, alpha, beta);
  }

 private:
  Teuchos::RCP<KForm::Operator> first_;
  Teuchos::RCP<KForm::Operator> second_;
};

bool findResonances(const System& system, std::ostream& out) {
  // In units of pi^2 they are l^2 + m^2 + n^2, where at most one index is zero.
  const std::vector<double> analytic = {2, 2, 2, 3, 3};
  const int count = static_cast<int>(analytic.size());

  Teuchos::ParameterList params;
  params.sublist("user data").set("D0", system.gradient).set("Coordinates", system.xyz);
  const auto cycle = KForm::createPreconditioner(system.K, params);
  const auto projection = KForm::createDivergenceFreeProjection(system.K, system.M, params);

  const auto guess =
      Teuchos::rcp(new KForm::MultiVector(system.K->getDomainMap(), system.settings->get<int>("Block Size")));
  guess->randomize();
  projection->apply(*guess, *guess);
  const auto problem = Teuchos::rcp(
      new Anasazi::BasicEigenproblem<double, KForm::MultiVector, KForm::Operator>(system.K, system.M, guess));
  problem->setPrec(Teuchos::rcp(new Composition(cycle, projection)));
  problem->setHermitian(true);
  problem->setNEV(count);
  problem->setProblem();
  Anasazi::LOBPCGSolMgr<double, KForm::MultiVector, KForm::Operator> lobpcg(problem, *system.settings);
  if (lobpcg.solve() != Anasazi::Converged) return false;

  out << lobpcg.getNumIters() << " iterations\n";
  bool isRight = true;
  for (int i = 0; i < count; ++i) {
    const double found = problem->getSolution().Evals[i].realpart / (M_PI * M_PI);
    out << "w^2 / pi^2 = " << found << ", analytic " << analytic[i] << '\n';
    isRight = isRight && std::abs(found / analytic[i] - 1) < 0.01;
  }
  return isRight;
}

int main(int argc, char** argv) { return runExample(argc, argv, findResonances); }
