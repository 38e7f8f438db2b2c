#pragma once

#include <MueLu_Hierarchy_fwd.hpp>
#include <Teuchos_ParameterList.hpp>

#include "base/KForm_Summary.hpp"
#include "distributed/KForm_Application.hpp"

namespace KForm::Details {

/// A MueLu hierarchy, set up for one matrix. Its interface needs none of MueLu's heavy headers.
class Multigrid {
 public:
  using Hierarchy = MueLu::Hierarchy<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  Multigrid(const Teuchos::RCP<const CrsMatrix>& A, const Teuchos::ParameterList& parameters);

  const Teuchos::RCP<const Map>& unknowns() const { return unknowns_; }
  const Teuchos::RCP<Hierarchy>& hierarchy() const { return hierarchy_; }
  const Teuchos::ParameterList& factories() const { return factories_; }
  const Summary& summary() const { return summary_; }

  /// Y = alpha (one cycle on X, from a zero guess) + beta Y.
  void apply(const MultiVector& X, MultiVector& Y, Scalar alpha, Scalar beta) const;

 private:
  Teuchos::RCP<const Map> unknowns_;
  Teuchos::RCP<Hierarchy> hierarchy_;
  Teuchos::ParameterList factories_;
  Summary summary_;
  int verbosity_ = 0;
  mutable Application application_;
};

}  // namespace KForm::Details
