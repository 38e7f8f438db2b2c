// Magnetostatics with a Coulomb gauge, [K, M G; G^T M, 0], under Teko's block Jacobi on K + M and G^T M G.
// Assemble with --dirichlet none, and give teko.xml. See system.hpp for the arguments.

#include <KForm_Stratimikos.hpp>
#include <Teko_InverseFactory.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teko_Utilities.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "system.hpp"

Teko::LinearOp wrapped(const Teuchos::RCP<KForm::Operator>& matrix) { return Thyra::createLinearOp(matrix); }

bool solve(const System& system, std::ostream& out) {
  const auto K = wrapped(system.K);
  const auto M = wrapped(system.M);
  const auto G = wrapped(system.gradient);
  const auto coupling = Teko::explicitMultiply(M, G);
  const auto A = Thyra::block2x2<double>(K, coupling, Thyra::adjoint(coupling), Teuchos::null);
  const auto diagonal = Thyra::block2x2<double>(Teko::explicitAdd(K, M), Teuchos::null, Teuchos::null,
                                                Teko::explicitMultiply(Teko::explicitTranspose(G), coupling));

  const auto builder = Teuchos::rcp(new Stratimikos::DefaultLinearSolverBuilder);
  KForm::enableInStratimikos(*builder);
  auto& inverses = system.settings->sublist("Teko");
  inverses.sublist("edges").sublist("user data").set("D0", G).set("Coordinates", system.xyz);
  const auto library = Teko::InverseLibrary::buildFromParameterList(inverses, builder);
  const Teko::LinearOp preconditioner = Teko::buildInverse(*library->getInverseFactory("blocks"), diagonal);

  builder->setParameterList(Teuchos::sublist(system.settings, "Stratimikos"));
  const auto factory = builder->createLinearSolveStrategy("");
  const auto solver = factory->createOp();
  Thyra::initializePreconditionedOp<double>(*factory, A, Thyra::unspecifiedPrec(preconditioner),
                                            solver.ptr());

  const auto x = Thyra::createMember(A->domain());
  const auto b = Thyra::createMember(A->range());
  Thyra::randomize(-1.0, 1.0, x.ptr());
  Thyra::apply<double>(*A, Thyra::NOTRANS, *x, b.ptr());
  Thyra::assign(x.ptr(), 0.0);
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *b, x.ptr());

  const double before = Thyra::norm(*b);
  Thyra::apply<double>(*A, Thyra::NOTRANS, *x, b.ptr(), -1, 1);
  const double residual = Thyra::norm(*b) / before;
  out << status.extraParameters->get<int>("Iteration Count") << " iterations, residual " << residual << '\n';
  return residual < 2e-8;
}

int main(int argc, char** argv) { return runExample(argc, argv, solve); }
