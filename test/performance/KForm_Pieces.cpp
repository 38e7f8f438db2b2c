#include "KForm_Pieces.hpp"

#include <KokkosBlas1_abs.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosBlas1_mult.hpp>
#include <TpetraExt_MatrixMatrix.hpp>
#include <TpetraExt_TripleMatrixMultiply.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

#include "aggregation/KForm_GraphAggregation.hpp"
#include "aggregation/KForm_SmoothedProlongator.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "methods/auxiliary/KForm_LaneProlongator.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm::Details {
namespace {

using Work = std::function<void()>;

/// Takes turns, and compares the best times. Trilinos may have several ways, of which its fastest counts.
class Race {
 public:
  explicit Race(const Comm& comm) : comm_(comm) {}

  void run(const std::string& name, int repeats, const Work& own, const std::vector<Work>& others) {
    constexpr int rounds = 5;
    double ownTime = INFINITY;
    double otherTime = INFINITY;
    for (int round = 0; round < rounds; ++round) {
      ownTime = std::min(ownTime, seconds(own, repeats));
      for (const Work& other : others) otherTime = std::min(otherTime, seconds(other, repeats));
    }
    ratios_.push_back({name, otherTime / ownTime});
  }

  const nlohmann::json& ratios() const { return ratios_; }

 private:
  double seconds(const Work& work, int repeats) const {
    Stopwatch stopwatch(comm_);
    for (int repeat = 0; repeat < repeats; ++repeat) work();
    return stopwatch.lap();
  }

  const Comm& comm_;
  nlohmann::json ratios_ = nlohmann::json::array();
};

Teuchos::RCP<CrsMatrix> tpetraProduct(const CrsMatrix& A, bool isTransposed, const CrsMatrix& B) {
  auto product = Teuchos::rcp(new CrsMatrix(isTransposed ? A.getDomainMap() : A.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(A, isTransposed, B, false, *product);
  return product;
}

void raceProducts(Race& race, const System& A, const Transfer& transfer, const std::string& lanes) {
  const CrsMatrixPtr tpetraA = A.assembled();
  const CrsMatrixPtr tpetraP = transfer.assembled();
  const Matrix P = transfer.matrix();
  race.run("A P" + lanes, 1, [&] { multiply(A.matrix(), P); },
           {[&] { tpetraProduct(*tpetraA, false, *tpetraP); }});
  const Work atOnce = [&] {
    CrsMatrix product(tpetraP->getDomainMap(), 0);
    Tpetra::TripleMatrixMultiply::MultiplyRAP(*tpetraP, true, *tpetraA, false, *tpetraP, false, product);
  };
  race.run("Galerkin product" + lanes, 1, [&] { galerkinProduct(P, A.matrix()); },
           {atOnce, [&] { tpetraProduct(*tpetraP, true, *tpetraProduct(*tpetraA, false, *tpetraP)); }});
  race.run("Transpose" + lanes, 1, [&] { transpose(P); },
           {[&] { Tpetra::RowMatrixTransposer<>(tpetraP).createTranspose(); }});
  race.run("Sum" + lanes, 1, [&] { add(A.matrix(), A.matrix()); },
           {[&] { Tpetra::MatrixMatrix::add(1.0, false, *tpetraA, 1.0, false, *tpetraA); }});
}

void raceApplications(Race& race, const System& A, const Transfer& transfer, const std::string& lanes) {
  constexpr int repeats = 5;
  const CrsMatrixPtr tpetraA = A.assembled();
  const CrsMatrixPtr P = transfer.assembled();
  MultiVector x(A.unknowns(), 1);
  MultiVector y(A.unknowns(), 1);
  MultiVector coarse(transfer.coarseUnknowns(), 1);
  fillProbe(0, x);
  if (A.lanes() > 1)
    race.run("A x" + lanes, repeats, [&] { A.apply(x, y, 1, 0); }, {[&] { tpetraA->apply(x, y); }});
  race.run("Restriction" + lanes, repeats, [&] { transfer.restrictTo(x, coarse, 1); },
           {[&] { P->apply(x, coarse, Teuchos::TRANS); }});
  race.run("Prolongation" + lanes, repeats, [&] { transfer.prolong(coarse, y, 1, 1); },
           {[&] { P->apply(coarse, y, Teuchos::NO_TRANS, 1, 1); }});
  const auto import = tpetraA->getCrsGraph()->getImporter();
  if (import.is_null()) return;
  const Halo& halo = *A.matrix().columns;
  const auto ghosts = allocate<double>("ghosts", static_cast<std::size_t>(halo.ghosts()) * A.lanes());
  const auto ghostsOnly = import->createRemoteOnlyImport(
      listedMap({localElements(*tpetraA->getColMap()).begin() + localSize(*A.unknowns()),
                 localElements(*tpetraA->getColMap()).end()},
                A.unknowns()->getComm()));
  MultiVector imported(ghostsOnly->getTargetMap(), 1);
  race.run("Halo exchange" + lanes, 100 * repeats, [&] { halo.fetch(readColumn(x, 0), A.lanes(), ghosts); },
           {[&] { imported.doImport(x, *ghostsOnly, Tpetra::INSERT); }});
}

void raceVectors(Race& race, const Map& rows) {
  constexpr int repeats = 50;
  const auto x = randomValues(rows);
  const auto y = randomValues(rows);
  race.run("Inner product", repeats, [&] { Vectors::dot(x, y); }, {[&] { KokkosBlas::dot(x, y); }});
  race.run("Product by elements", repeats, [&] { Vectors::products(x, y); },
           {[&] { KokkosBlas::mult(0.0, filled("products", x.size(), 0.0), 1.0, x, y); }});
  race.run("Magnitudes", repeats, [&] { Vectors::magnitudes(x); },
           {[&] { KokkosBlas::abs(allocate<double>("magnitudes", x.size()), x); }});
}

void raceLevel(Race& race, const System& A, const std::string& lanes) {
  const TransferPtr transfer = smoothedTransfer(A, standardAggregates(A, 0), {}, 1);
  raceProducts(race, A, *transfer, lanes);
  raceApplications(race, A, *transfer, lanes);
}

}  // namespace

nlohmann::json piecesOn(const Problem& problem) {
  const Input input = inputOf(problem.A, checkedSettings(problem.parameters()));
  Race race(*problem.A->getComm());
  raceLevel(race, *input.system, "");
  raceLevel(race, *coarseSystem(*input.system, *laneTransfer(*input.system, *input.cochains), std::nullopt),
            ", lanes");
  raceVectors(race, *input.system->matrix().rows);
  return race.ratios();
}

}  // namespace KForm::Details
