// The factories of "Aggregates".

#include <MueLu_Aggregates.hpp>

#include "aggregation/KForm_StandardAggregation.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

class AggregationFactory : public OneLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declareNumber(
        valid, "aggregation: drop tol", 0.05, 0.0, 1.0,
        "A connection is strong if it reaches this share of the diagonal, or half of its row's strongest.");
  }

  void DeclareInput(MueLu::Level& level) const override { Input(level, "A"); }

  void Build(MueLu::Level& level) const override {
    const auto A = systemOf(operatorOn(level, "A"));
    const Timer timer("aggregation");
    Set(level, "Aggregates", toMueLu(standardAggregates(*A, parameter<double>("aggregation: drop tol")), *A));
  }
};

}  // namespace

FactoryPtr makeAggregationFactory() { return Teuchos::rcp(new AggregationFactory); }

}  // namespace KForm::Details
