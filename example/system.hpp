#pragma once

// What the examples on K and M share. Your application has all this already.
//
//   kform assemble --mesh tet:8 --mass 0 --output K
//   kform assemble --mesh tet:8 --stiffness 0 --output M
//   EXAMPLE K/A.mtx M/A.mtx K/D0.mtx K/coords.mtx SETTINGS.xml

#include <KForm.hpp>
#include <MatrixMarket_Tpetra.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>

struct System {
  Teuchos::RCP<KForm::CrsMatrix> K;  // Stiffness.
  Teuchos::RCP<KForm::CrsMatrix> M;  // Mass.
  Teuchos::RCP<KForm::CrsMatrix> gradient;
  Teuchos::RCP<KForm::MultiVector> xyz;
  Teuchos::RCP<Teuchos::ParameterList> settings;
};

/// Runs an example that says whether it has succeeded, and returns the exit status.
inline int runExample(int argc, char** argv, bool (*example)(const System&, std::ostream&)) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  if (argc != 6) throw std::invalid_argument("Give the files STIFFNESS MASS GRADIENT COORDINATES XML.");
  const auto comm = Tpetra::getDefaultComm();
  using Reader = Tpetra::MatrixMarket::Reader<KForm::CrsMatrix>;
  System system;
  system.K = Reader::readSparseFile(argv[1], comm);
  system.M = Reader::readSparseFile(argv[2], comm);
  system.gradient = Reader::readSparseFile(argv[3], comm);
  auto nodes = system.gradient->getDomainMap();
  system.xyz = Reader::readDenseFile(argv[4], comm, nodes);
  system.settings = Teuchos::parameterList();
  Teuchos::updateParametersFromXmlFileAndBroadcast(argv[5], system.settings.ptr(), *comm);
  std::ostringstream elsewhere;
  return example(system, comm->getRank() == 0 ? std::cout : elsewhere) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
