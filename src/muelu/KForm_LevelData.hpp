#pragma once

// KForm's objects as MueLu's levels hold them. A packed object is only an Xpetra::Operator, which is all
// that the cycle needs. An assembled one is an Xpetra::Matrix as well, which MueLu's factories need.

#include <MueLu_Aggregates_fwd.hpp>
#include <MueLu_Level.hpp>
#include <MueLu_SmootherBase.hpp>
#include <Xpetra_Matrix.hpp>
#include <functional>

#include "kernels/KForm_Aggregation.hpp"
#include "smoothing/KForm_Smoother.hpp"
#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

using XpetraOperator = Xpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraMatrix = Xpetra::Matrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraVectors = Xpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraOperatorPtr = Teuchos::RCP<XpetraOperator>;
using MueLuSmootherPtr = Teuchos::RCP<MueLu::SmootherBase<Scalar, LocalOrdinal, GlobalOrdinal, Node>>;
using MueLuAggregates = MueLu::Aggregates<LocalOrdinal, GlobalOrdinal, Node>;

XpetraOperatorPtr levelOperator(const SystemPtr& system, bool packed);
XpetraOperatorPtr levelOperator(const TransferPtr& transfer, bool packed);

/// Stores the operator as a matrix if it is one.
void storeOperator(MueLu::Level& level, const std::string& name, const XpetraOperatorPtr& value,
                   const MueLu::FactoryBase* factory);

/// What a level's "A" or "P" carries. A matrix from one of MueLu's factories is converted.
SystemPtr systemOf(const XpetraOperatorPtr& A);
TransferPtr transferOf(const XpetraOperatorPtr& P, const System& fine);

/// For a level that nothing but MueLu's cycle will use from now on. That asks for the residual right after
/// the first smoothing, so the smoother forms it on its way. The level's system is freed where the smoother
/// can stand in for it.
void closeLevel(MueLu::Level& level, bool isCoarsest);

/// A copy of a prolongator whose rows must be the nodes.
Matrix nodalMatrixOf(const XpetraOperatorPtr& P, const MapPtr& nodes);

Teuchos::RCP<XpetraVectors> constantOn(const MapPtr& map);

/// The Tpetra matrix behind an operator, or null.
CrsMatrixPtr tpetraMatrixOf(const Teuchos::RCP<const XpetraOperator>& matrix);

/// One pass of a smoother of A.
MueLuSmootherPtr levelSmoother(const XpetraOperatorPtr& A, const SmootherPtr& smoother, Pass pass);

Teuchos::RCP<MueLuAggregates> toMueLu(const Aggregates& aggregates, const System& A);
Aggregates fromMueLu(const MueLuAggregates& aggregates, const Map& nodes);

/// The level entry "Stop": it makes a level of the given size the last.
using Stop = std::function<void(long long)>;

}  // namespace KForm::Details
