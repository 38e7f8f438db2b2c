// The factory that moves a small coarse level onto fewer ranks.

#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Repartition.hpp"
#include "transfer/KForm_Migration.hpp"

namespace KForm::Details {
namespace {

/// Makes both "P" and "A" from those of the factories that it is given.
class RebalanceFactory : public TwoLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A", "P"});
    declarePacked(valid);
    declareNumber(valid, "repartition: min rows per proc", 250, 0, INT_MAX,
                  "A level with fewer rows for each of its ranks moves to ranks with twice as many.");
  }

  void DeclareInput(MueLu::Level& /*fine*/, MueLu::Level& coarse) const override {
    if (GetFactory("A").is_null() || GetFactory("P").is_null())
      fail("KFormRebalanceFactory lacks an input. Name the factories of the coarse \"A\" and of \"P\".");

    Input(coarse, "A");
    Input(coarse, "P");
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    auto P = operatorOn(coarse, "P");
    auto Ac = operatorOn(coarse, "A");
    const auto A = systemOf(Ac);
    const long long rows = globalSize(*A->matrix().rows);
    const long long least = parameter<int>("repartition: min rows per proc");
    const int ranks = ranksWithRows(*A->matrix().rows);
    if (ranks > 1 && rows < least * ranks) {
      const Timer timer("repartitioning");
      const auto make = [&]() -> Coarsening {
        const MapPtr places = repartitioned(*A, static_cast<int>(std::max(1LL, rows / (2 * least))));
        return {places.is_null() ? nullptr : migrationOf(*A, *places)};
      };
      if (const TransferPtr migration = keptOr(coarse, "migration", *A, make).transfer) {
        const auto above = systemOf(fine.Get<XpetraOperatorPtr>("A"));
        P = levelOperator(composed(*above, *transferOf(P, *above), *migration), parameter<bool>("packed"));
        // MueLu can only end the hierarchy on a matrix.
        Ac = levelOperator(coarseSystem(*A, *migration, 0), tpetraMatrixOf(Ac).is_null());
      }
    }
    storeOperator(coarse, "P", P, this);
    storeOperator(coarse, "A", Ac, this);
  }
};

}  // namespace

FactoryPtr makeRebalanceFactory() { return Teuchos::rcp(new RebalanceFactory); }

}  // namespace KForm::Details
