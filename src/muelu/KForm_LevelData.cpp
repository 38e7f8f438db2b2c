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

class SystemCarrier {
 public:
  explicit SystemCarrier(SystemPtr system) : system_(std::move(system)) {}
  virtual ~SystemCarrier() = default;

  const SystemPtr& system() const { return system_; }

  void adopt(SmootherPtr smoother) const { smoother_ = std::move(smoother); }

  /// Frees the system, if a smoother can give the residuals.
  void releaseSystem() const {
    if (smoother_) system_.reset();
  }

  /// Where a smoother leaves the residual that the next call for one returns.
  MultiVector& nextResidual(const MultiVector& like) const {
    reserve(nextResidual_, smoother_->unknowns(), like.getNumVectors());
    hasNextResidual_ = true;
    return nextResidual_;
  }

 protected:
  void computeResidual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const {
    // A smoother holds lanes in single precision, and the cycle is only symmetric with those same entries.
    if (std::exchange(hasNextResidual_, false)) {
      Tpetra::deep_copy(Xpetra::toTpetra(R), nextResidual_);
    } else if (smoother_ && (!system_ || system_->lanes() > 1)) {
      smoother_->residual(Xpetra::toTpetra(B), Xpetra::toTpetra(X), Xpetra::toTpetra(R));
    } else {
      system_->residual(Xpetra::toTpetra(B), Xpetra::toTpetra(X), Xpetra::toTpetra(R));
    }
  }

 private:
  mutable SystemPtr system_;
  mutable SmootherPtr smoother_;
  mutable MultiVector nextResidual_;
  mutable bool hasNextResidual_ = false;
};

class PackedSystem : public XpetraOperator, public SystemCarrier {
 public:
  explicit PackedSystem(const SystemPtr& system)
      : SystemCarrier(system), map_(Xpetra::toXpetra(system->unknowns())) {}

  XpetraMapResult getDomainMap() const override { return map_; }
  XpetraMapResult getRangeMap() const override { return map_; }
  void apply(const XpetraVectors& X, XpetraVectors& Y, Teuchos::ETransp /*mode*/, Scalar alpha,
             Scalar beta) const override {
    const auto negated =
        Xpetra::toXpetra(Teuchos::rcp(new KForm::MultiVector(Xpetra::toTpetra(map_), X.getNumVectors())));
    computeResidual(X, *negated, *negated);
    Y.update(-alpha, *negated, beta);
  }
  void residual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const override {
    computeResidual(X, B, R);
  }

 private:
  XpetraMapPtr map_;
};

class AssembledSystem : public XpetraWrap, public SystemCarrier {
 public:
  AssembledSystem(const SystemPtr& system, const CrsMatrixPtr& matrix)
      : XpetraWrap(wrapped(matrix)), SystemCarrier(system) {
    SetFixedBlockSize(system->lanes());
  }
  void residual(const XpetraVectors& X, const XpetraVectors& B, XpetraVectors& R) const override {
    computeResidual(X, B, R);
  }
};

struct TransferCarrier {
  explicit TransferCarrier(TransferPtr carried) : transfer(std::move(carried)) {}
  virtual ~TransferCarrier() = default;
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
  explicit AssembledTransfer(const TransferPtr& carried)
      : XpetraWrap(wrapped(carried->assembled())), TransferCarrier(carried) {}
};

class LevelSmoother : public MueLuSmootherPtr::element_type {
 public:
  LevelSmoother(const XpetraOperatorPtr& A, SmootherPtr smoother, Pass pass, std::string note)
      : carrier_(Teuchos::rcp_dynamic_cast<const SystemCarrier>(A)),
        smoother_(std::move(smoother)),
        pass_(pass),
        note_(std::move(note)),
        entries_(systemOf(A)->matrix().local.entries()) {
    if (!carrier_.is_null() && pass == Pass::Before) carrier_->adopt(smoother_);
  }

  void Apply(XpetraVectors& X, const XpetraVectors& B, bool fromZero) const override {
    auto& x = Xpetra::toTpetra(X);
    leavesResidual_
        ? smoother_->smoothWithResidual(Xpetra::toTpetra(B), x, pass_, fromZero, carrier_->nextResidual(x))
        : smoother_->smooth(Xpetra::toTpetra(B), x, pass_, fromZero);
  }

  const std::string& note() const { return note_; }

  bool belongsTo(const XpetraOperator& A) const {
    return carrier_.get() == dynamic_cast<const SystemCarrier*>(&A);
  }

  /// For a smoother after which nothing but A's residual of the same vectors is ever asked for.
  void leaveResiduals() { leavesResidual_ = !carrier_.is_null() && pass_ == Pass::Before; }

  std::size_t getNodeSmootherComplexity() const override { return entries_; }

 private:
  Teuchos::RCP<const SystemCarrier> carrier_;
  SmootherPtr smoother_;
  Pass pass_;
  std::string note_;
  std::size_t entries_;
  bool leavesResidual_ = false;
};

/// Null unless it is one of KForm's.
LevelSmoother* firstSmootherOn(MueLu::Level& level) {
  if (!level.IsAvailable("PreSmoother")) return nullptr;
  return dynamic_cast<LevelSmoother*>(level.Get<MueLuSmootherPtr>("PreSmoother").get());
}

CrsMatrixPtr requiredMatrix(const XpetraOperatorPtr& value, const std::string& name) {
  auto matrix = tpetraMatrixOf(value);
  if (matrix.is_null()) {
    fail("A level's ", name,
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
  return Teuchos::rcp(
      new AssembledSystem(system, packed && system->lanes() == 1 ? system->shared() : system->assembled()));
}

XpetraOperatorPtr levelOperator(const TransferPtr& transfer, bool packed) {
  // When a level comes out empty, MueLu 16 asks for its prolongator as a matrix.
  if (packed && transfer->lanes() > 1 && globalSize(*transfer->coarseUnknowns()) > 0)
    return Teuchos::rcp(new PackedTransfer(transfer));
  return Teuchos::rcp(new AssembledTransfer(transfer));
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

SystemPtr systemOf(const XpetraOperatorPtr& A) {
  if (const auto* carrier = dynamic_cast<const SystemCarrier*>(A.get())) return carrier->system();
  const auto matrix = requiredMatrix(A, "A");
  return std::make_shared<System>(withRowMap(matrix, matrix->getRangeMap()));
}

void closeLevel(MueLu::Level& level, bool isCoarsest) {
  const auto A = level.Get<XpetraOperatorPtr>("A");
  if (const auto* carrier = dynamic_cast<const SystemCarrier*>(A.get())) carrier->releaseSystem();
  LevelSmoother* smoother = isCoarsest ? nullptr : firstSmootherOn(level);
  if (smoother != nullptr && smoother->belongsTo(*A)) smoother->leaveResiduals();
}

TransferPtr transferOf(const XpetraOperatorPtr& P, const System& fine) {
  if (const auto* carrier = dynamic_cast<const TransferCarrier*>(P.get())) return carrier->transfer;
  return std::make_shared<Transfer>(fine, withRowMap(requiredMatrix(P, "P"), fine.unknowns()));
}

Matrix nodalMatrixOf(const XpetraOperatorPtr& P, const MapPtr& nodes) {
  const MapPtr rows = Xpetra::toTpetra(P->getRangeMap());
  if (!rows->isCompatible(*nodes)) {
    fail("The nodal prolongator has ", globalSize(*rows), " rows but there are ", globalSize(*nodes),
         " nodes. Give its factories a KFormNodalLaplacianFactory as their \"A\".");
  }
  if (const auto* carrier = dynamic_cast<const TransferCarrier*>(P.get()))
    return withoutZeros(carrier->transfer->matrix());
  const CrsMatrixPtr matrix = withRowMap(requiredMatrix(P, "P"), rows);
  return withoutZeros(viewOf(*matrix, {rows, nodes}, Space(matrix->getDomainMap())));
}

Teuchos::RCP<XpetraVectors> constantOn(const MapPtr& map) {
  const auto constant = Teuchos::rcp(new MultiVector(map, 1));
  constant->putScalar(1);
  return Xpetra::toXpetra(constant);
}

MueLuSmootherPtr levelSmoother(const XpetraOperatorPtr& A, const SmootherPtr& smoother, Pass pass,
                               const std::string& note) {
  return Teuchos::rcp(new LevelSmoother(A, smoother, pass, note));
}

std::string noteOfSmoother(MueLu::Level& level) {
  const LevelSmoother* smoother = firstSmootherOn(level);
  return smoother == nullptr ? "" : smoother->note();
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
  failTogether(*nodes.getComm(), fits ? ""
                                      : "The aggregates do not fit the level's rows, or they span ranks. "
                                        "Use KFormAggregationFactory or UncoupledAggregationFactory.");
  return {aggregates.GetNumAggregates(), Kernels::converted<int, int>("aggregates", slice(ofNode, 0, rows))};
}

}  // namespace KForm::Details
