#pragma once

// KForm's objects as MueLu's levels hold them. A packed object is only an Xpetra::Operator, which is all
// that the cycle needs. An assembled one is an Xpetra::Matrix as well, which MueLu's factories need.

#include <MueLu_Aggregates_fwd.hpp>
#include <MueLu_Level.hpp>
#include <Xpetra_Matrix.hpp>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

using XpetraOperator = Xpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraMatrix = Xpetra::Matrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraVectors = Xpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using XpetraOperatorPtr = Teuchos::RCP<XpetraOperator>;
using MueLuAggregates = MueLu::Aggregates<LocalOrdinal, GlobalOrdinal, Node>;

XpetraOperatorPtr packedOperator(const SystemPtr& system);

/// One lane is always a Tpetra matrix, and so is the last level, since MueLu can only end a hierarchy on one.
/// Unless it is `packed`, a matrix has no zero on its diagonal, for MueLu's smoothers.
XpetraOperatorPtr levelOperator(const SystemPtr& system, bool packed, bool isLast = false);
XpetraOperatorPtr levelOperator(const TransferPtr& transfer, bool packed);

/// Stores the operator as a matrix if it is one.
void storeOperator(MueLu::Level& level, const std::string& name, const XpetraOperatorPtr& value,
                   const MueLu::FactoryBase* factory);

/// What a level's "A" or "P" carries. Null unless one of KForm's factories has made it.
SystemPtr carriedSystem(const XpetraOperatorPtr& A);
TransferPtr carriedTransfer(const XpetraOperatorPtr& P);

/// The same, but a matrix from one of MueLu's factories is converted.
SystemPtr systemOf(const Context& context, const XpetraOperatorPtr& A);
TransferPtr transferOf(const XpetraOperatorPtr& P, const System& fine);

/// A copy of a prolongator whose rows must be the nodes.
Matrix nodalMatrixOf(const Context& context, const XpetraOperatorPtr& P, const MapPtr& nodes);

Teuchos::RCP<XpetraVectors> constantOn(const MapPtr& map);

/// The Tpetra matrix behind an operator, or null.
CrsMatrixPtr tpetraMatrixOf(const Teuchos::RCP<const XpetraOperator>& matrix);

Teuchos::RCP<MueLuAggregates> toMueLu(const Aggregates& aggregates, const System& A);
Aggregates fromMueLu(const MueLuAggregates& aggregates, const Map& nodes);

}  // namespace KForm::Details
