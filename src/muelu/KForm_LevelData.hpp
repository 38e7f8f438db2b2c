#pragma once

// KForm's Systems and Transfers, wrapped as the entries "A" and "P" of MueLu's levels. A *packed* wrapper is
// only an Xpetra::Operator, which is enough for MueLu's cycle. An *assembled* one is also an Xpetra::Matrix,
// which MueLu's factories need.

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

/// The result is packed only if `packed` is set and there are several lanes. The last level is always
/// assembled, since MueLu can end a hierarchy only on a matrix. Without `packed`, the matrix has no zero on
/// its diagonal, as MueLu's smoothers require.
XpetraOperatorPtr levelOperator(const SystemPtr& system, bool packed, bool isLast = false);
XpetraOperatorPtr levelOperator(const TransferPtr& transfer, bool packed);

/// Stores the value on the level, with the type Xpetra::Matrix if it is one.
void storeOperator(MueLu::Level& level, const std::string& name, const XpetraOperatorPtr& value,
                   const MueLu::FactoryBase* factory);

/// The System or Transfer within a level's "A" or "P". Null unless one of KForm's factories has made the
/// operator.
SystemPtr carriedSystem(const XpetraOperatorPtr& A);
TransferPtr carriedTransfer(const XpetraOperatorPtr& P);

/// The same, but a matrix from one of MueLu's factories is converted.
SystemPtr systemOf(const Context& context, const XpetraOperatorPtr& A);
TransferPtr transferOf(const XpetraOperatorPtr& P, const System& fine);

/// A copy of a nodal prolongator, without stored zeros. Throws unless its rows are the nodes.
Matrix nodalMatrixOf(const Context& context, const XpetraOperatorPtr& P, const MapPtr& nodes);

Teuchos::RCP<XpetraVectors> constantOn(const MapPtr& map);

/// The Tpetra matrix behind an operator, or null.
CrsMatrixPtr tpetraMatrixOf(const Teuchos::RCP<const XpetraOperator>& matrix);

Teuchos::RCP<MueLuAggregates> toMueLu(const Aggregates& aggregates, const System& A);
Aggregates fromMueLu(const MueLuAggregates& aggregates, const Map& nodes);

}  // namespace KForm::Details
