#pragma once

#include <Xpetra_CrsMatrixWrap.hpp>

#include "muelu/KForm_LevelData.hpp"

namespace KForm::Testing {

inline Teuchos::RCP<Details::XpetraMatrix> forXpetra(const Teuchos::RCP<CrsMatrix>& matrix) {
  const Teuchos::RCP<Xpetra::CrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>> crs =
      Teuchos::rcp(new Xpetra::TpetraCrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>(matrix));
  return Teuchos::rcp(new Xpetra::CrsMatrixWrap<Scalar, LocalOrdinal, GlobalOrdinal, Node>(crs));
}

}  // namespace KForm::Testing
