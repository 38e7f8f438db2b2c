#include "muelu/KForm_InnerCycle.hpp"

#include "muelu/KForm_Multigrid.hpp"

namespace KForm::Details {
namespace {

class InnerCycle : public SystemSmoother {
 public:
  InnerCycle(const Input& input, const Teuchos::ParameterList& settings, const Aggregates& aggregates)
      : SystemSmoother(input.system), multigrid_(input, settings, aggregates) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass /*pass*/, bool fromZero) const override {
    multigrid_.cycle(B, X, fromZero);
  }

  /// The coarse levels, shared out as the finest is.
  double addedEntries() const override { return (multigrid_.summary().totalComplexity - 1) * entries(); }

 private:
  Multigrid multigrid_;
};

}  // namespace

CycleMaker innerCycles(Teuchos::ParameterList settings) {
  settings.set("method", "ksa").set("coarse: max size", innerCoarseSize);
  settings.sublist("Factories").sublist("first prolongator").set("Aggregates", "NoFactory");
  return [settings](const SystemPtr& A, const Field& candidates, const Aggregates& aggregates) {
    const auto cochains = std::make_shared<Cochains>();
    cochains->nullspace = candidates;
    return std::make_shared<InnerCycle>(Input{A, A, cochains}, settings, aggregates);
  };
}

}  // namespace KForm::Details
