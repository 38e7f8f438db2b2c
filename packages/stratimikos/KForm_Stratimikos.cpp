#include "stratimikos/KForm_Stratimikos.hpp"

#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "KForm_Preconditioner.hpp"
#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm {
namespace Details {
namespace {

using ThyraOperator = Thyra::LinearOpBase<Scalar>;
using ThyraVectors = Thyra::MultiVectorBase<Scalar>;
using ThyraSource = Thyra::LinearOpSourceBase<Scalar>;
using WrappedOperator = Thyra::TpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

/// Null for any other operator.
CrsMatrixPtr matrixBehind(const Teuchos::RCP<const ThyraOperator>& given) {
  const auto wrapped = Teuchos::rcp_dynamic_cast<const WrappedOperator>(given);
  return wrapped.is_null() ? CrsMatrixPtr()
                           : Teuchos::rcp_dynamic_cast<const CrsMatrix>(wrapped->getConstTpetraOperator());
}

/// Replaces Thyra's wrappers by what they wrap. What else there is stays, to be refused or reported as
/// unused.
void unwrap(Teuchos::ParameterList& data) {
  using WrappedVectors = Thyra::TpetraMultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  for (const auto& name : namesIn(data)) {
    const Teuchos::ParameterEntry entry = data.getEntry(name);
    const auto given = pointerIn<ThyraOperator, ThyraOperator, WrappedOperator, ThyraVectors>(entry);
    if (const auto vectors = Teuchos::rcp_dynamic_cast<const WrappedVectors>(given); !vectors.is_null()) {
      data.set(name, vectors->getConstTpetraMultiVector());
    } else if (!matrixBehind(given).is_null() || isNullPointer<ThyraOperator, ThyraVectors>(entry)) {
      data.set(name, matrixBehind(given));
    }
  }
}

/// KForm's settings, from the list of one of MueLu's Maxwell solvers: its inputs, and its sublist "KForm".
Teuchos::ParameterList inPlaceOfMueLu(const Teuchos::ParameterList& given) {
  Teuchos::ParameterList settings =
      given.isSublist("KForm") ? given.sublist("KForm") : Teuchos::ParameterList();
  auto& data = settings.sublist("user data");
  const auto take = [&](const Teuchos::ParameterList& list) {
    for (const auto& name : namesIn(list)) {
      if (name != "KForm" && name != "user data")
        (isUserDataName(name) ? data : data.sublist(unusedSettings)).setEntry(name, list.getEntry(name));
    }
  };
  take(given);
  if (given.isSublist("user data")) take(given.sublist("user data"));
  return settings;
}

/// What Stratimikos keeps from one matrix to the next.
struct ThyraPreconditioner : Thyra::DefaultPreconditioner<Scalar> {
  Teuchos::RCP<KForm::Preconditioner> cycle;
  Teuchos::RCP<const ThyraSource> source;
  Teuchos::RCP<const CrsMatrix::crs_graph_type> graph;
  Teuchos::ParameterList settings;
};

ThyraPreconditioner& ownPreconditioner(Thyra::PreconditionerBase<Scalar>* given) {
  auto* own = dynamic_cast<ThyraPreconditioner*>(given);
  if (own == nullptr)
    fail({Code::Usage}, "The preconditioner is null or not KForm's. Make it with this factory's createPrec.");
  return *own;
}

class ThyraFactory : public Thyra::PreconditionerFactoryBase<Scalar>,
                     public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  explicit ThyraFactory(std::string name) : name_(std::move(name)) {}

  bool isCompatible(const ThyraSource& source) const override {
    return !matrixBehind(source.getOp()).is_null();
  }

  Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> createPrec() const override {
    return Teuchos::rcp(new ThyraPreconditioner);
  }

  void initializePrec(const Teuchos::RCP<const ThyraSource>& source, Thyra::PreconditionerBase<Scalar>* given,
                      Thyra::ESupportSolveUse /*use*/) const override {
    ThyraPreconditioner& result = ownPreconditioner(given);
    const CrsMatrixPtr A = source.is_null() ? CrsMatrixPtr() : matrixBehind(source->getOp());
    if (A.is_null()) {
      fail({Code::Usage, "A"},
           "The operator is no wrapped Tpetra::CrsMatrix. KForm needs the entries: for a block system, make "
           "it the inverse of one block in Teko.");
    }
    const Teuchos::ParameterList list =
        getMyParamList().is_null() ? Teuchos::ParameterList() : *getMyParamList();
    Teuchos::ParameterList settings;
    runTogether(*A->getComm(),
                [&] { settings = checkedSettings(standsInForMueLu() ? inPlaceOfMueLu(list) : list); });
    unwrap(settings.sublist("user data"));
    if (result.cycle.is_null() && A->getComm()->getRank() == 0) reportUnused(settings.sublist("user data"));
    const bool isSame =
        result.graph == A->getCrsGraph() && Teuchos::haveSameValues(result.settings, settings);
    if (sumOverRanks(*A->getComm(), isSame ? 0 : 1) == 0) {
      result.cycle->recompute(A);
    } else {
      result.cycle = createPreconditioner(A, settings);
    }
    result.source = source;
    result.graph = A->getCrsGraph();
    result.settings = settings;
    result.initializeUnspecified(Thyra::createLinearOp(Teuchos::RCP<Operator>(result.cycle),
                                                       source->getOp()->domain(), source->getOp()->range()));
  }

  void uninitializePrec(Thyra::PreconditionerBase<Scalar>* given, Teuchos::RCP<const ThyraSource>* source,
                        Thyra::ESupportSolveUse* use) const override {
    ThyraPreconditioner& result = ownPreconditioner(given);
    if (source != nullptr) *source = result.source;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    result.uninitialize();
    result.cycle = Teuchos::null;
    result.source = Teuchos::null;
    result.graph = Teuchos::null;
  }

  /// The list is shared, so the application may still add the user data to it.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& parameters) override {
    setMyParamList(parameters);
  }

  /// Empty, because Stratimikos could take the entries for defaults, and each method has its own.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    return Teuchos::parameterList();
  }

  std::string description() const override { return "KForm"; }

 private:
  bool standsInForMueLu() const { return name_ == "MueLuRefMaxwell" || name_ == "MueLuMaxwell1"; }

  void reportUnused(const Teuchos::ParameterList& data) const {
    if (!data.isSublist(unusedSettings) || std::exchange(hasReported_, true)) return;
    *getOStream() << "KForm runs as " << name_
                  << ". These settings are unused: " << listed(namesIn(data.sublist(unusedSettings)), "and")
                  << ".\n";
  }

  std::string name_;
  mutable bool hasReported_ = false;
};

struct NamedThyraFactory : Teuchos::AbstractFactory<Thyra::PreconditionerFactoryBase<Scalar>> {
  explicit NamedThyraFactory(std::string given) : name(std::move(given)) {}
  obj_ptr_t create() const override { return Teuchos::rcp(new ThyraFactory(name)); }
  std::string name;
};

}  // namespace
}  // namespace Details

void enableInStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name) {
  if (builder.getValidParameters()->sublist("Preconditioner Types").isParameter(name))
    Details::fail({Details::Code::Usage}, "Stratimikos has a preconditioner \"", name,
                  "\" already. Enable KForm once, or under another name.");
  builder.setPreconditioningStrategyFactory(Teuchos::rcp(new Details::NamedThyraFactory(name)), name);
}

}  // namespace KForm
