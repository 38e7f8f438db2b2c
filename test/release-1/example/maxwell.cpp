// Solves a curl-curl system with Belos's CG, preconditioned by KForm.
//
//   kform assemble --mesh conductor:12 --mass air=0 --output system
//   mpirun -n 2 maxwell system maxwell.xml

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <KForm.hpp>
#include <MatrixMarket_Tpetra.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  if (argc != 3) throw std::invalid_argument("Usage: maxwell FOLDER XML");
  const std::string folder = argv[1];
  const auto comm = Tpetra::getDefaultComm();

  // Your application has these already.
  using Reader = Tpetra::MatrixMarket::Reader<KForm::CrsMatrix>;
  const auto A = Reader::readSparseFile(folder + "/A.mtx", comm);
  const auto gradient = Reader::readSparseFile(folder + "/D0.mtx", comm);
  auto edges = A->getRangeMap();
  auto nodes = gradient->getDomainMap();
  const auto xyz = Reader::readDenseFile(folder + "/coords.mtx", comm, nodes);
  const auto b = Reader::readDenseFile(folder + "/b.mtx", comm, edges);
  const auto x = Teuchos::rcp(new KForm::MultiVector(edges, 1));

  Teuchos::ParameterList params;
  Teuchos::updateParametersFromXmlFileAndBroadcast(argv[2], Teuchos::inOutArg(params), *comm);
  params.sublist("KForm").sublist("user data").set("D0", gradient).set("Coordinates", xyz);
  const auto M = KForm::createPreconditioner(A, params.sublist("KForm"));

  const auto problem =
      Teuchos::rcp(new Belos::LinearProblem<double, KForm::MultiVector, KForm::Operator>(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  Belos::PseudoBlockCGSolMgr<double, KForm::MultiVector, KForm::Operator> cg(
      problem, Teuchos::parameterList(params.sublist("Belos")));
  const bool converged = cg.solve() == Belos::Converged;
  if (comm->getRank() == 0) std::cout << M->summary() << cg.getNumIters() << " iterations\n";
  return converged ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
