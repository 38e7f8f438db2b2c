// The factories of a coarse level's "A": the Galerkin product, and its move to fewer ranks.

#include "base/KForm_Timer.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "muelu/KForm_Repartition.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

/// Whether the coarse level keeps so many of the fine rows that it should be the last. That happens when the
/// unknowns are scattered over the ranks, since aggregates do not span ranks. More levels would only add fill
/// and rounding.
bool hasStalled(const System& fine, const System& coarse) {
  constexpr double maxKept = 0.95;
  const auto rowsOf = [](const System& A) { return static_cast<double>(globalSize(*A.matrix().rows)); };
  return fine.lanes() == coarse.lanes() && rowsOf(coarse) > maxKept * rowsOf(fine);
}

class RAPFactory : public TwoLevelFactory {
 public:
  RAPFactory() : Factory({"A", "P", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNullSpaceTolerance(valid);
    valid.set("rap: factorised", false,
              "Form the product from the coarse derivative and mass matrices that KFormDeterminantPFactory "
              "leaves.");
    declareNumber(
        valid, "coarse: max size", 200, 1, INT_MAX,
        "A level of at most so many unknowns is never packed, so that MueLu ends the hierarchy there.");
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const override {
    request(fine, "A");
    request(fine, "Discretisation");
    request(coarse, "P");
    if (parameter<bool>("rap: factorised")) request(coarse, "Discretisation", GetFactory("P").get());
  }

  SystemPtr product(const SystemPtr& A, const Transfer& P, MueLu::Level& coarse) const {
    // A prolongator from one of MueLu's factories treats the lanes of A as one scalar matrix.
    const auto scalar =
        P.fineLanes() == A->lanes() ? A : std::make_shared<System>(A->context(), A->assembled());
    const auto tolerance = nullSpaceToleranceIn(GetParameterList());
    if (!parameter<bool>("rap: factorised")) return coarseSystem(*scalar, P, tolerance);
    return factorisedSystem(*scalar, P, *cochainsIn(*discretisationOn(coarse, GetFactory("P").get()), coarse),
                            tolerance);
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto A = systemOn(fine);
    const auto P = transferOf(operatorOn(coarse, "P"), *A);
    const Timer timer(A->context(), "Galerkin product");
    const auto system = product(A, *P, coarse);
    const long long size = globalSize(*system->unknowns());
    bool isLast = size <= parameter<int>("coarse: max size");
    const FinestLevel* finest = FinestLevel::above(fine);
    if (!isLast && finest != nullptr && !discretisationOn(fine)->highOrder && hasStalled(*A, *system)) {
      finest->endHierarchyAt(size);
      isLast = true;
    }
    storeOperator(coarse, "A", levelOperator(system, parameter<bool>("packed"), isLast), this);
  }
};

/// Moves a small coarse level to fewer ranks. It reads the level's "P", "A" and "Discretisation" from other
/// factories, and makes the moved ones. With a permutation Q, they are P Q and Q^T A Q.
class RebalanceFactory : public ProlongatorFactory {
 public:
  RebalanceFactory() : ProlongatorFactory({"A", "P", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "repartition: min rows per proc", 250, 0, INT_MAX,
                  "A coarse level with fewer rows for each rank moves to so few ranks that each has twice "
                  "this number.");
  }

  void DeclareInput(MueLu::Level& /*fine*/, MueLu::Level& coarse) const override {
    if (GetFactory("A").is_null() || GetFactory("P").is_null())
      fail({Code::Parameter, "Factories"},
           "KFormRebalanceFactory lacks an input. Name the factories of the coarse \"A\" and of \"P\".");
    for (const auto& name : inputs()) request(coarse, name, GetFactory("P").get());
  }

  /// The permutation Q as a transfer, which is null if the rows stay. A level that has only a matrix is
  /// partitioned anew. One with cochains or candidates merges whole ranks, which keeps their global indices
  /// valid.
  Coarsening migration(const System& A, const Discretisation& known, const MueLu::Level& level) const {
    const MapPtr& rows = A.matrix().rows;
    const long long least = parameter<int>("repartition: min rows per proc");
    const int ranks = ranksWithRows(*rows);
    if (ranks <= 1 || globalSize(*rows) >= least * ranks || known.highOrder) return {};
    const Timer timer(A.context(), "repartitioning");
    const auto parts = static_cast<int>(std::max(1LL, globalSize(*rows) / (2 * least)));
    if (!known.isEmpty()) {
      const RankMerge merge(A.context(), *rows, parts);
      return {migrationOf(A, *merge.moved(*rows)), moved(known, rows, merge)};
    }
    return reusedOrMade<Coarsening>(level, A, [&]() -> Coarsening {
      const MapPtr places = repartitioned(A, parts);
      return {places.is_null() ? nullptr : migrationOf(A, *places)};
    });
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto P = operatorOn(coarse, "P");
    const auto given = operatorOn(coarse, "A");
    const auto known = discretisationOn(coarse, GetFactory("P").get());
    const auto A = systemOn(coarse);
    const Coarsening move = migration(*A, *known, coarse);
    if (!move.transfer) {
      store(coarse, P, *known);
      return storeOperator(coarse, "A", given, this);
    }
    const auto above = systemOf(A->context(), fine.Get<XpetraOperatorPtr>("A"));
    store(coarse, {composed(*above, *transferOf(P, *above), *move.transfer), move.coarse});

    storeOperator(coarse, "A",
                  levelOperator(coarseSystem(*A, *move.transfer, 0), parameter<bool>("packed"),
                                !tpetraMatrixOf(given).is_null()),
                  this);
  }
};

}  // namespace

FactoryType galerkinProductFactory() { return {"KFormRAPFactory", makeFactory<RAPFactory>}; }
FactoryType rebalanceFactory() { return {"KFormRebalanceFactory", makeFactory<RebalanceFactory>}; }

}  // namespace KForm::Details
