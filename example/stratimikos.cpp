// Solves (K + M) x = b through Stratimikos. The XML file alone chooses the preconditioner:
// stratimikos_refmaxwell.xml or stratimikos_kform.xml. See system.hpp for the arguments.

#include <KForm_Stratimikos.hpp>
#include <Stratimikos_MueLuHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <TpetraExt_MatrixMatrix.hpp>

#include "system.hpp"

bool solve(const System& system, std::ostream& out) {
  const Teuchos::RCP<KForm::Operator> A =
      Tpetra::MatrixMatrix::add(1.0, false, *system.K, 1.0, false, *system.M);

  Stratimikos::DefaultLinearSolverBuilder builder;
  Stratimikos::enableMueLuRefMaxwell(builder);
  KForm::enableInStratimikos(builder);

  // RefMaxwell's inputs, in the list of whichever preconditioner the file names.
  const auto type = system.settings->get<std::string>("Preconditioner Type");
  auto& inputs = system.settings->sublist("Preconditioner Types").sublist(type);
  inputs.set("D0", system.gradient).set("M1", system.M).set("Ms", system.M).set("Coordinates", system.xyz);
  builder.setParameterList(system.settings);

  const auto x = Teuchos::rcp(new KForm::MultiVector(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new KForm::MultiVector(A->getRangeMap(), 1));
  x->randomize();
  A->apply(*x, *b);
  x->putScalar(0);
  const auto solver =
      Thyra::linearOpWithSolve<double>(*builder.createLinearSolveStrategy(""), Thyra::createLinearOp(A));
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createMultiVector(b),
                                           Thyra::createMultiVector(x).ptr());

  const double before = b->getVector(0)->norm2();
  A->apply(*x, *b, Teuchos::NO_TRANS, -1, 1);
  const double residual = b->getVector(0)->norm2() / before;
  out << type << ": " << status.extraParameters->get<int>("Iteration Count") << " iterations, residual "
      << residual << '\n';
  return residual < 2e-8;
}

int main(int argc, char** argv) { return runExample(argc, argv, solve); }
