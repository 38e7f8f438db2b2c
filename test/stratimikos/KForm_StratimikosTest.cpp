#include <KForm_Stratimikos.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_PreconditionerFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "support/KForm_EntryPoints.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Teuchos::RCP<const Thyra::LinearOpBase<Scalar>> forThyra(const Teuchos::RCP<Operator>& matrix) {
  return Thyra::createLinearOp(matrix);
}

Teuchos::RCP<Thyra::PreconditionerFactoryBase<Scalar>> factoryWith(const Teuchos::ParameterList& own) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableInStratimikos(builder);
  const auto settings = Teuchos::parameterList();
  settings->set("Preconditioner Type", "KForm").sublist("Preconditioner Types").set("KForm", own);
  builder.setParameterList(settings);
  return builder.createPreconditioningStrategy("");
}

Teuchos::RCP<const Operator> cycleIn(const Thyra::PreconditionerBase<Scalar>& preconditioner) {
  return Thyra::TpetraOperatorVectorExtraction<Scalar, LocalOrdinal, GlobalOrdinal,
                                               Node>::getConstTpetraOperator(preconditioner
                                                                                 .getUnspecifiedPrecOp());
}

}  // namespace

TEST(Stratimikos, ThyrasWrappersGiveTheSamePreconditionerForEachNewMatrix) {
  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  Teuchos::ParameterList own;
  own.set("method", "ksa").set("coarse: max size", 50);
  const Teuchos::ParameterList plain = problem.parameters(own);
  own.set("D0", forThyra(problem.derivatives[0]))
      .set("Coordinates", Thyra::createMultiVector(problem.coordinates));
  own.set("M0inv", Teuchos::RCP<const Thyra::LinearOpBase<Scalar>>());
  const auto factory = factoryWith(own);
  const auto preconditioner = Thyra::prec<Scalar>(*factory, forThyra(problem.A));
  const auto first = cycleIn(*preconditioner);
  EXPECT_TRUE(areClose(everywhere(*first), everywhere(*createPreconditioner(problem.A, plain)), 1e-12));

  problem.A->resumeFill();
  problem.A->scale(4);
  problem.A->fillComplete(problem.A->getRowMap(), problem.A->getRowMap());
  Thyra::initializePrec<Scalar>(*factory, forThyra(problem.A), preconditioner.ptr());
  EXPECT_EQ(cycleIn(*preconditioner), first);
  EXPECT_TRUE(areClose(everywhere(*first), everywhere(*createPreconditioner(problem.A, plain)), 1e-10));

  factory->getNonconstParameterList()->set("method", "csa");
  Thyra::initializePrec<Scalar>(*factory, forThyra(problem.A), preconditioner.ptr());
  EXPECT_EQ(dynamic_cast<const Preconditioner&>(*cycleIn(*preconditioner)).summary().method, "csa");
}

TEST(Stratimikos, StandsInForRefMaxwellWithItsXmlUnchanged) {
  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  for (const std::string name : {"MueLuRefMaxwell", "MueLuMaxwell1"}) {
    const auto settings =
        Teuchos::getParametersFromXmlFile(KFORM_SOURCE "/example/stratimikos_refmaxwell.xml");
    auto& types = settings->sublist("Preconditioner Types");
    if (!types.isSublist(name)) {
      settings->set("Preconditioner Type", name);
      types = Teuchos::ParameterList().set(name, types.sublist("MueLuRefMaxwell"));
    }
    types.sublist(name)
        .set("D0", forThyra(problem.derivatives[0]))
        .set("M1", forThyra(problem.A))
        .set("Coordinates", problem.coordinates);
    Stratimikos::DefaultLinearSolverBuilder builder;
    enableInStratimikos(builder, name);
    builder.setParameterList(settings);
    const auto factory = builder.createPreconditioningStrategy("");
    std::ostringstream report;
    factory->setOStream(Teuchos::fancyOStream(Teuchos::rcpFromRef(report)));
    const auto cycle = cycleIn(*Thyra::prec<Scalar>(*factory, forThyra(problem.A)));
    EXPECT_TRUE(areClose(everywhere(*cycle),
                         everywhere(*createPreconditioner(problem.A, problem.parameters())), 1e-12));
    EXPECT_EQ(report.str().find("refmaxwell: mode") != std::string::npos, world()->getRank() == 0)
        << report.str();
  }
}

TEST(Stratimikos, MistakesAreNamed) {
  const Problem problem = distribute(meshProblem({"tet:3"}), world());
  const auto A = forThyra(problem.A);
  EXPECT_TRUE(
      refuses([&] { Thyra::prec<Scalar>(*factoryWith(Teuchos::ParameterList().set("metod", "csa")), A); },
              {"mean \"method\""}));
  EXPECT_TRUE(
      refuses([&] { Thyra::prec<Scalar>(*factoryWith({}), forThyra(createPreconditioner(problem.A))); },
              {"no wrapped Tpetra::CrsMatrix"}));
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableInStratimikos(builder);
  EXPECT_TRUE(refuses([&] { enableInStratimikos(builder); }, {"already"}));
}

TEST(Stratimikos, BuildsTheLevelsOfCreatePreconditioner) {
  for (const EntryPointCase& one : entryPointCases()) {
    const Problem problem = EntryPointCase::onRanks(one.host());
    const LevelSizes expected = levelSizesOf(one.reference(problem)->summary());
    Teuchos::ParameterList own = one.settings();
    own.set("D0", forThyra(problem.derivatives[0]))
        .set("Coordinates", Thyra::createMultiVector(problem.coordinates));
    const auto cycle = cycleIn(*Thyra::prec<Scalar>(*factoryWith(own), forThyra(problem.A)));
    EXPECT_EQ(levelSizesOf(dynamic_cast<const Preconditioner&>(*cycle).summary()), expected) << one.name();
  }
}

}  // namespace KForm::Testing
