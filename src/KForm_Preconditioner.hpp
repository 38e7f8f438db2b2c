#pragma once

#include <Teuchos_ParameterList.hpp>
#include <memory>

#include "base/KForm_Summary.hpp"
#include "base/KForm_Types.hpp"

namespace KForm {

class Preconditioner;

namespace Details {
class Multigrid;
/// The preconditioner's cycle, or null if anything is wrapped around that.
const Multigrid* bareCycleOf(const Preconditioner& preconditioner);
}  // namespace Details

/// One multigrid cycle, which approximates the inverse of a matrix. It is symmetric if the matrix is.
/// Every function but the getters must be called on all ranks, and throws KForm::Error for bad input.
/// For a complex wave, the destructor must run on all ranks too.
class Preconditioner : public Operator {
 public:
  /// See createPreconditioner.
  Preconditioner(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters);
  Preconditioner(const Preconditioner&) = delete;
  Preconditioner& operator=(const Preconditioner&) = delete;
  ~Preconditioner() override;

  /// Sets up again for a matrix with new values on the same pattern. It may be the first matrix, refilled.
  /// If this throws, the preconditioner stays as it was.
  void recompute(const Teuchos::RCP<const Operator>& A);

  /// Y = alpha M X + beta Y, for any number of vectors.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = 1, Scalar beta = 0) const override;
  /// False for the real form of a complex system, and otherwise true.
  bool hasTransposeApply() const override;
  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;

  const Summary& summary() const;

  /// The factories that built the hierarchy, as the sublists "Factories" and "Hierarchy" of MueLu's XML,
  /// and the parameters that were given for the system. With the user data, they give the same
  /// preconditioner.
  const Teuchos::ParameterList& factories() const;

 private:
  friend const Details::Multigrid* Details::bareCycleOf(const Preconditioner& preconditioner);

  void setUp(const Teuchos::RCP<const CrsMatrix>& A);

  Teuchos::ParameterList parameters_;
  std::shared_ptr<const Details::Multigrid> multigrid_;
  std::shared_ptr<const Operator> operator_;  // The cycle, and what is wrapped around it.
  bool isBare_ = false;
};

/// Sets up a preconditioner for a symmetric, positive semi-definite Tpetra::CrsMatrix on nodes, edges or
/// faces. The matrix may also be such a one times -1 or a complex phase, or with its rows scaled.
///
/// The sublist "user data" of the parameters holds Tpetra or Xpetra objects: the discrete derivatives "D0",
/// "D1", ..., up to the one that maps onto A's unknowns, and the nodes' "Coordinates" or a "Nullspace".
/// The preconditioner keeps pointers to all of them. After a change to A's values, call recompute.
Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const Operator>& A,
                                                  const Teuchos::ParameterList& parameters = {});

}  // namespace KForm
