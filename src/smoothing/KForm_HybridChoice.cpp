#include "smoothing/KForm_HybridChoice.hpp"

#include "aggregation/KForm_GraphAggregation.hpp"
#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Bases.hpp"
#include "cochain/KForm_Structure.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Hybrid.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

/// A kSA cycle on the potentials. Null if its candidates would need coordinates and there are none.
SmootherPtr potentialCycle(const SystemPtr& potentials, const Cochains& cochains,
                           const CycleMaker& makeCycle) {
  // As in the methods auto and ksa.
  constexpr double dropTolerance = 0.05;
  constexpr int lloydSize = 100;
  constexpr int lloydIterations = 10;
  if (cochains.degree == 1) {
    const Field constant{1, filled("constant", potentials->diagonal().size(), 1.0)};
    return makeCycle({potentials, constant, standardAggregates(*potentials, dropTolerance)});
  }
  if (!hasFormBasis(cochains, cochains.degree - 1)) return nullptr;
  return makeCycle({potentials, formBases(cochains, cochains.degree - 1).back(),
                    lloydAggregates(*potentials, 0, lloydSize, lloydIterations)});
}

}  // namespace

void declareHybrid(Teuchos::ParameterList& valid) {
  declareSmoother(valid, "smoother");
  declareSmoother(valid, "potential smoother");
  declareChoice(valid, "hybrid: form", {"half", "full", "reversed"},
                "Whether the first pass smooths A before the potentials, on both sides of them, or after.");
  declareChoice(
      valid, "hybrid: potentials", {"smooth", "cycle"},
      "\"cycle\" gives the potentials a kSA cycle of their own, for hierarchies that do not coarsen them. It "
      "leaves them alone if none is near A's kernel.");
  declareNullSpaceTolerance(valid);
}

Teuchos::ParameterList hybridParameters(const Teuchos::ParameterList& given) {
  Teuchos::ParameterList valid;
  declareHybrid(valid);
  Teuchos::ParameterList own;
  for (const auto& name : namesIn(valid)) {
    if (given.isParameter(name)) own.setEntry(name, given.getEntry(name));
  }
  if (!isHiptmair(given)) return validated(own, valid, "The hybrid smoother");

  Teuchos::ParameterList known;
  declareChoice(known, "hiptmair: pre or post", {"both", "pre", "post"}, "");
  known.set("hiptmair: zero starting solution", true).set("hiptmair: implicit transpose", false);
  for (const std::string number : {"1", "2"})
    known.set("hiptmair: smoother type " + number, "auto").sublist("hiptmair: smoother list " + number);
  const auto hiptmair = validated(given.sublist("smoother: params"), known, "HIPTMAIR");
  for (const auto& [prefix, number] :
       {std::pair<std::string, std::string>("smoother", "1"), {"potential smoother", "2"}}) {
    const auto& list = hiptmair.sublist("hiptmair: smoother list " + number);
    const auto& type = hiptmair.get<std::string>("hiptmair: smoother type " + number);
    // A list without a type is for Ifpack2's default.
    own.set(prefix + ": type", type == "auto" && list.numParams() > 0 ? "CHEBYSHEV" : type)
        .set(prefix + ": params", list);
  }
  const std::map<std::string, std::string> forms = {{"both", "full"}, {"pre", "half"}, {"post", "reversed"}};
  own.set("hybrid: form", forms.at(hiptmair.get<std::string>("hiptmair: pre or post")));
  if (isHiptmair(own = validated(own, valid, "HIPTMAIR")))
    fail({Code::Parameter, "smoother: params"},
         "HIPTMAIR names itself as its first smoother. Name a point smoother, such as CHEBYSHEV.");
  return own;
}

SmootherPtr chosenHybrid(const SystemPtr& A, const Cochains& cochains, const Teuchos::ParameterList& given,
                         const CycleMaker& makeCycle) {
  const Teuchos::ParameterList parameters = hybridParameters(given);
  // Potentials that get no smoother must still count among the findings.
  const auto primary = [&](const NullSpaceFindings& ofPotentials = {}) {
    return chosenSmoother(std::make_shared<System>(A->withFindings(ofPotentials)), parameters, "smoother");
  };
  const bool cycles = parameters.get<std::string>("hybrid: potentials") == "cycle";
  if (cochains.degree == 0) return primary();
  const auto D = potentialTransfer(*A, cochains.derivatives[cochains.degree - 1], cochains.degree);
  if (liesInNullSpace(*A, D->matrix())) {
    const int count = D->matrix().local.entries() > 0 ? D->matrix().columns->size() : 0;
    return primary({count, count > 0});
  }
  const std::map<std::string, Hybrid::Form> forms = {
      {"half", Hybrid::Form::Half}, {"full", Hybrid::Form::Full}, {"reversed", Hybrid::Form::Reversed}};
  const auto form = forms.at(parameters.get<std::string>("hybrid: form"));
  // A D saves residuals only in the half form, and is sparser than A only for edges.
  TransferPtr image;
  if (form == Hybrid::Form::Half && cochains.degree == 1)
    image = std::make_shared<Transfer>(*A, multiply(A->matrix(), D->matrix()), LaneRoles{});
  const auto potentials = coarseSystem(
      image ? multiply(transpose(D->matrix()), image->matrix()) : galerkinProduct(D->matrix(), A->matrix()),
      *A, *D, nullSpaceToleranceIn(parameters));

  const bool areAllOff =
      maxOverRanks(A->matrix().comm(), Kernels::largestMagnitude(potentials->diagonal())) == 0;
  if (areAllOff || (cycles && !hasSoftUnknowns(*potentials))) return primary(potentials->energies().findings);

  if (const SmootherPtr cycle = cycles ? potentialCycle(potentials, cochains, makeCycle) : nullptr) {
    // The cycle's coarse levels drop the potentials without a derivative: constants, or gradients. Those are
    // no directions of A.
    NullSpaceFindings findings = cycle->findings();
    findings.dropped = potentials->energies().findings.dropped;
    findings.hasTinyEnergy = potentials->energies().findings.hasTinyEnergy;
    return std::make_shared<Hybrid>(*A, primary(), D, cycle, form, image, findings);
  }
  return std::make_shared<Hybrid>(*A, primary(), D,
                                  chosenSmoother(potentials, parameters, "potential smoother"), form, image);
}

}  // namespace KForm::Details
