#pragma once

// The one place that names the scalar, ordinal and node types: they are Tpetra's defaults.

#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

namespace KForm {

using Operator = Tpetra::Operator<>;
using CrsMatrix = Tpetra::CrsMatrix<>;
using MultiVector = Tpetra::MultiVector<>;
using Map = Tpetra::Map<>;

using Scalar = Operator::scalar_type;
using LocalOrdinal = Operator::local_ordinal_type;
using GlobalOrdinal = Operator::global_ordinal_type;
using Node = Operator::node_type;

}  // namespace KForm
