#include "muelu/KForm_LevelData.hpp"

#include <MueLu_Aggregates.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <utility>

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

using XpetraMapPtr = Teuchos::RCP<const Xpetra::Map<LocalOrdinal, GlobalOrdinal, Node>>;
using XpetraMapResult = MapResultOf<XpetraOperator>;
using XpetraCrs = Xpetra::CrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraTpetraCrs = Xpetra::TpetraCrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraWrap = Xpetra::CrsMatrixWrap<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

Teuchos::RCP<XpetraCrs> wrapped(const CrsMatrixPtr& matrix) {
  return Teuchos::rcp(new XpetraTpetraCrs(Teuchos::rcp_const_cast<CrsMatrix>(matrix)));
}

/// The base class through which a level's "A" holds its System, if KForm has made it.
struct SystemCarrier {
  explicit SystemCarrier(SystemPtr carried) : system(std::move(carried)) {}
  virtual ~SystemCarrier() = default;

  void computeResidual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const {
    system->residual(Xpetra::toTpetra(B), Xpetra::toTpetra(X), Xpetra::toTpetra(R));
  }

  SystemPtr system;
};

class PackedSystem : public XpetraOperator, public SystemCarrier {
 public:
  explicit PackedSystem(const SystemPtr& carried)
      : SystemCarrier(carried), map_(Xpetra::toXpetra(carried->unknowns())) {}

  XpetraMapResult getDomainMap() const override { return map_; }
  XpetraMapResult getRangeMap() const override { return map_; }
  void apply(const XpetraVectors& X, XpetraVectors& Y, Teuchos::ETransp /*mode*/, Scalar alpha,
             Scalar beta) const override {
    system->apply(Xpetra::toTpetra(X), Xpetra::toTpetra(Y), alpha, beta);
  }
  void residual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const override {
    computeResidual(X, B, R);
  }

 private:
  XpetraMapPtr map_;
};

class AssembledSystem : public XpetraWrap, public SystemCarrier {
 public:
  AssembledSystem(const SystemPtr& carried, const CrsMatrixPtr& matrix)
      : XpetraWrap(wrapped(matrix)), SystemCarrier(carried) {
    SetFixedBlockSize(system->lanes());
  }
  void residual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const override {
    computeResidual(X, B, R);
  }
};

struct TransferCarrier {
  explicit TransferCarrier(TransferPtr carried) : transfer(std::move(carried)) {}
  virtual ~TransferCarrier() = default;

  void applyTransfer(const XpetraVectors& X, XpetraVectors& Y, Teuchos::ETransp mode, Scalar alpha,
                     Scalar beta) const {
    auto& result = Xpetra::toTpetra(Y);
    if (mode == Teuchos::NO_TRANS) {
      transfer->prolong(Xpetra::toTpetra(X), result, alpha, beta);
    } else if (beta == 0) {
      transfer->restrictTo(Xpetra::toTpetra(X), result, alpha);
    } else {
      KForm::MultiVector product(result.getMap(), result.getNumVectors());
      transfer->restrictTo(Xpetra::toTpetra(X), product, alpha);
      result.update(1, product, beta);
    }
  }

  TransferPtr transfer;
};

class PackedTransfer : public XpetraOperator, public TransferCarrier {
 public:
  explicit PackedTransfer(const TransferPtr& carried)
      : TransferCarrier(carried),
        fine_(Xpetra::toXpetra(carried->fineUnknowns())),
        coarse_(Xpetra::toXpetra(carried->coarseUnknowns())) {}

  XpetraMapResult getDomainMap() const override { return coarse_; }
  XpetraMapResult getRangeMap() const override { return fine_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const XpetraVectors& X, XpetraVectors& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    applyTransfer(X, Y, mode, alpha, beta);
  }

  void residual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const override {
    R.update(1, B, 0);
    apply(X, R, Teuchos::NO_TRANS, -1, 1);
  }

 private:
  XpetraMapPtr fine_;
  XpetraMapPtr coarse_;
};

class AssembledTransfer : public XpetraWrap, public TransferCarrier {
 public:
  AssembledTransfer(const TransferPtr& carried, bool packed)
      : XpetraWrap(wrapped(carried->assembled())), TransferCarrier(carried), appliesItself_(packed) {}

  using XpetraWrap::apply;
  void apply(const XpetraVectors& X, XpetraVectors& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    appliesItself_ ? applyTransfer(X, Y, mode, alpha, beta) : XpetraWrap::apply(X, Y, mode, alpha, beta);
  }

 private:
  bool appliesItself_;  // Use Transfer's products: its restriction needs no atomics, and beats Tpetra's.
};

CrsMatrixPtr requiredMatrix(const XpetraOperatorPtr& value, const std::string& name) {
  auto matrix = tpetraMatrixOf(value);
  if (matrix.is_null()) {
    fail({Code::Usage}, "A level's ", name,
         " is not a Tpetra::CrsMatrix. Give KForm's factories one, or one of their own operators.");
  }
  return matrix;
}

Array<int> writeIndices(Xpetra::MultiVector<LocalOrdinal, LocalOrdinal, GlobalOrdinal, Node>& vector) {
  return Kokkos::subview(Xpetra::toTpetra(vector).getLocalViewDevice(Tpetra::Access::ReadWrite), Kokkos::ALL,
                         0);
}

}  // namespace

XpetraOperatorPtr packedOperator(const SystemPtr& system) { return Teuchos::rcp(new PackedSystem(system)); }

XpetraOperatorPtr levelOperator(const SystemPtr& system, bool packed, bool isLast) {
  if (packed && system->lanes() > 1 && !isLast) return packedOperator(system);
  const bool isShared = packed && system->lanes() == 1;
  const auto carried =
      std::make_shared<System>(isShared ? system->sharedWithTpetra() : system->sortedForTpetra());
  return Teuchos::rcp(new AssembledSystem(carried, isShared ? carried->tpetra() : carried->assembled()));
}

XpetraOperatorPtr levelOperator(const TransferPtr& transfer, bool packed) {
  // When a level comes out empty, MueLu 16 asks for its prolongator as a matrix.
  if (packed && transfer->lanes() > 1 && globalSize(*transfer->coarseUnknowns()) > 0)
    return Teuchos::rcp(new PackedTransfer(transfer));
  return Teuchos::rcp(
      new AssembledTransfer(std::make_shared<Transfer>(transfer->sharedWithTpetra(!packed)), packed));
}

void storeOperator(MueLu::Level& level, const std::string& name, const XpetraOperatorPtr& value,
                   const MueLu::FactoryBase* factory) {
  const auto matrix = Teuchos::rcp_dynamic_cast<XpetraMatrix>(value);
  if (matrix.is_null()) {
    level.Set(name, value, factory);
  } else {
    level.Set(name, matrix, factory);
  }
}

CrsMatrixPtr tpetraMatrixOf(const Teuchos::RCP<const XpetraOperator>& matrix) {
  const auto wrap = Teuchos::rcp_dynamic_cast<const XpetraWrap>(matrix);
  if (wrap.is_null()) return Teuchos::null;
  const auto crs = Teuchos::rcp_dynamic_cast<const XpetraTpetraCrs>(wrap->getCrsMatrix());
  return crs.is_null() ? Teuchos::null : crs->getTpetra_CrsMatrix();
}

SystemPtr carriedSystem(const XpetraOperatorPtr& A) {
  const auto* carrier = dynamic_cast<const SystemCarrier*>(A.get());
  return carrier == nullptr ? nullptr : carrier->system;
}

TransferPtr carriedTransfer(const XpetraOperatorPtr& P) {
  const auto* carrier = dynamic_cast<const TransferCarrier*>(P.get());
  return carrier == nullptr ? nullptr : carrier->transfer;
}

SystemPtr systemOf(const Context& context, const XpetraOperatorPtr& A) {
  if (const SystemPtr system = carriedSystem(A))
    return system->context().path == context.path ? system : std::make_shared<System>(system->in(context));
  const auto matrix = requiredMatrix(A, "A");
  return std::make_shared<System>(context, withRowMap(matrix, matrix->getRangeMap()));
}

TransferPtr transferOf(const XpetraOperatorPtr& P, const System& fine) {
  if (TransferPtr transfer = carriedTransfer(P)) return transfer;
  return std::make_shared<Transfer>(fine, withRowMap(requiredMatrix(P, "P"), fine.unknowns()));
}

Matrix nodalMatrixOf(const Context& context, const XpetraOperatorPtr& P, const MapPtr& nodes) {
  const MapPtr rows = Xpetra::toTpetra(P->getRangeMap());
  if (!rows->isCompatible(*nodes)) {
    fail({Code::Parameter, "Factories"}, "The nodal prolongator has ", globalSize(*rows),
         " rows but there are ", globalSize(*nodes),
         " nodes. Give its factories a KFormNodalLaplacianFactory as their \"A\".");
  }
  if (const TransferPtr transfer = carriedTransfer(P)) return withoutZeros(transfer->matrix());
  const CrsMatrixPtr matrix = withRowMap(requiredMatrix(P, "P"), rows);
  return withoutZeros(viewOf(context, *matrix, {rows, nodes}, Space(matrix->getDomainMap())));
}

Teuchos::RCP<XpetraVectors> constantOn(const MapPtr& map) {
  const auto constant = Teuchos::rcp(new MultiVector(map, 1));
  constant->putScalar(1);
  return Xpetra::toXpetra(constant);
}

Teuchos::RCP<MueLuAggregates> toMueLu(const Aggregates& aggregates, const System& A) {
  const MapPtr nodes = A.lanes() == 1 ? A.unknowns() : A.matrix().rows;
  auto result = Teuchos::rcp(new MueLuAggregates(Xpetra::toXpetra(nodes)));
  result->SetNumAggregates(aggregates.count);
  result->AggregatesCrossProcessors(false);
  Kokkos::deep_copy(writeIndices(*result->GetVertex2AggIdNonConst()), aggregates.ofNode);
  Kokkos::deep_copy(writeIndices(*result->GetProcWinnerNonConst()),
                    Kernels::owners(aggregates, nodes->getComm()->getRank()));
  return result;
}

Aggregates fromMueLu(const MueLuAggregates& aggregates, const Map& nodes) {
  const auto ofNode = writeIndices(*aggregates.GetVertex2AggId());
  const auto rows = static_cast<std::size_t>(localSize(nodes));
  const bool fits = ofNode.size() >= rows && !aggregates.AggregatesCrossProcessors();
  failTogether(*nodes.getComm(),
               fits ? ""
                    : refusal({Code::Parameter, "Factories"},
                              "The aggregates do not fit the level's rows, or they span ranks. Use "
                              "KFormAggregationFactory or UncoupledAggregationFactory."));
  return {aggregates.GetNumAggregates(), Kernels::converted<int, int>("aggregates", slice(ofNode, 0, rows))};
}

}  // namespace KForm::Details
