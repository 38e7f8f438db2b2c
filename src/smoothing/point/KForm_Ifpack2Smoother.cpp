#include "smoothing/point/KForm_Ifpack2Smoother.hpp"

#include <Ifpack2_Factory.hpp>
#include <cfloat>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "smoothing/point/KForm_Chebyshev.hpp"

namespace KForm::Details {
namespace {

using Ifpack2Ptr = Teuchos::RCP<const Ifpack2::Preconditioner<>>;

Ifpack2Ptr computedPreconditioner(const Teuchos::RCP<const Tpetra::RowMatrix<>>& A, const std::string& type,
                                  const Teuchos::ParameterList& parameters) {
  const auto onAllRanks = [&](const std::function<void()>& step) {
    failTogetherAfter(*A->getComm(), [&]() -> Message {
      try {
        step();
        return "";
      } catch (const std::bad_alloc&) {
        throw;
      } catch (const std::exception& error) {
        return refusal({Code::Parameter, "smoother: params"}, "Ifpack2 cannot set up the smoother ", type,
                       ". Check \"smoother: params\". Ifpack2 says: ", gistOf(error.what()));
      }
    });
  };
  Teuchos::RCP<Ifpack2::Preconditioner<>> preconditioner;
  onAllRanks([&] {
    preconditioner = Ifpack2::Factory::create(type, A);
    preconditioner->setParameters(parameters);
  });
  onAllRanks([&] { preconditioner->initialize(); });
  onAllRanks([&] { preconditioner->compute(); });
  return preconditioner;
}

/// Refuses dense blocks whose factorisation would take many minutes or gigabytes.
void checkDenseBlocks(const System& system, const std::string& type, Teuchos::ParameterList parameters) {
  constexpr int maxRows = 10000;
  constexpr int maxBytes = 2'000'000'000;
  const bool hasBlocks =
      type == "DENSE BLOCK RELAXATION" ||
      (type == "BLOCK RELAXATION" && parameters.isType<std::string>("relaxation: container") &&
       parameters.get<std::string>("relaxation: container") == "Dense");
  if (type != "DENSE" && type != "LAPACK" &&
      (!hasBlocks || parameters.isParameter("partitioner: parts") ||
       parameters.isParameter("partitioner: map")))
    return;
  const auto rows = static_cast<double>(localSize(*system.unknowns()));
  // A negative number of parts is their size.
  const int parts = hasBlocks && parameters.isType<int>("partitioner: local parts")
                        ? parameters.get<int>("partitioner: local parts")
                        : 1;
  const double size = parts < 0 ? std::min(rows, -1.0 * parts) : rows / std::max(parts, 1);
  const bool fits = size <= maxRows && sizeof(double) * rows * size <= maxBytes;
  failTogether(system.matrix().comm(),
               fits ? ""
                    : refusal({Code::Resources, "smoother: type"}, "The smoother ", type,
                              " would factorise dense blocks of ", std::llround(size), " rows, in ",
                              std::setprecision(3), sizeof(double) * rows * size / 1e9,
                              " GB. Choose a sparse smoother, or DENSE BLOCK RELAXATION with more "
                              "\"partitioner: local parts\"."));
}

/// Whether the smoother is Gauss-Seidel in one direction: the only one of Ifpack2's that needs a separate
/// adjoint.
bool isOneWay(const Teuchos::ParameterList& parameters) {
  if (!parameters.isType<std::string>("relaxation: type")) return false;
  const auto& type = parameters.get<std::string>("relaxation: type");
  return type.find("Gauss-Seidel") != std::string::npos && type.find("Symmetric") == std::string::npos;
}

class Ifpack2Smoother : public SystemSmoother {
 public:
  Ifpack2Smoother(SystemPtr system, const std::string& type, Teuchos::ParameterList parameters, int sweeps)
      : SystemSmoother(std::move(system)), sweeps_(sweeps) {
    const CrsMatrixPtr A = this->system().assembled();
    before_ = after_ = computedPreconditioner(A, type, parameters);
    if (!isOneWay(parameters)) return;
    const std::string backward = "relaxation: backward mode";
    parameters.set(backward, !parameters.get(backward, false));
    after_ = computedPreconditioner(A, type, parameters);
  }

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    const auto& inverse = pass == Pass::Before ? *before_ : *after_;
    reserve(residual_, system().unknowns(), B.getNumVectors());
    reserve(correction_, system().unknowns(), B.getNumVectors());
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      const bool isFirst = fromZero && sweep == 0;
      if (!isFirst) system().residual(B, X, residual_);
      MultiVector& result = isFirst ? X : correction_;
      result.putScalar(0);  // Whatever the parameters say of the starting solution.
      // Ifpack2's Chebyshev keeps work vectors for as many columns as it met first, and fuses its steps only
      // for one.
      for (std::size_t j = 0; j < B.getNumVectors(); ++j)
        inverse.apply(*(isFirst ? B : residual_).getVector(j), *result.getVectorNonConst(j));
      if (!isFirst) X.update(1, correction_, 1);
    }
  }

 private:
  Ifpack2Ptr before_;
  Ifpack2Ptr after_;
  int sweeps_;
  mutable MultiVector residual_;
  mutable MultiVector correction_;
};

}  // namespace

const std::vector<std::string>& ifpack2Types() {
  static const std::vector<std::string> types = {"CHEBYSHEV",
                                                 "RELAXATION",
                                                 "BLOCK RELAXATION",
                                                 "DENSE BLOCK RELAXATION",
                                                 "SPARSE BLOCK RELAXATION",
                                                 "BANDED RELAXATION",
                                                 "TRIDIAGONAL RELAXATION",
                                                 "TRIDI RELAXATION",
                                                 "SCHWARZ",
                                                 "RILUK",
                                                 "ILUT",
                                                 "DIAGONAL",
                                                 "FAST_IC",
                                                 "FAST_ILU",
                                                 "FAST_ILDL",
                                                 "AMESOS2",
                                                 "LAPACK",
                                                 "DENSE",
                                                 "IDENTITY",
                                                 "IDENTITY_SOLVER"};
  return types;
}

SmootherPtr ifpack2Smoother(SystemPtr system, const std::string& type,
                            const Teuchos::ParameterList& parameters, int sweeps) {
  checkDenseBlocks(*system, type, parameters);
  Teuchos::ParameterList completed = parameters;
  // As in MueLu. Ifpack2's own default is Jacobi.
  if (type == "RELAXATION" && parameters.numParams() == 0)
    completed.set("relaxation: type", "Symmetric Gauss-Seidel");
  // Ifpack2's power method falls so far short on edge systems that the polynomial amplifies some errors.
  const std::string eigenvalue = "chebyshev: max eigenvalue";
  if (type == "CHEBYSHEV" && !completed.isParameter(eigenvalue))
    completed.set(eigenvalue, eigenvalueForChebyshev(*system));
  if (type == "CHEBYSHEV") {
    // Ifpack2's own default, one damped Jacobi step, is far weaker than a symmetric sweep.
    completed.setParametersNotAlreadySet(Teuchos::ParameterList()
                                             .set("chebyshev: degree", chebyshevDegree)
                                             .set("chebyshev: ratio eigenvalue", chebyshevRatio));
    // Ifpack2's least diagonal value is absolute by default, and would spoil a matrix in small units.
    completed.setParametersNotAlreadySet(
        Teuchos::ParameterList().set("chebyshev: min diagonal value", DBL_MIN));
  }
  return std::make_shared<Ifpack2Smoother>(std::move(system), type, completed, sweeps);
}

}  // namespace KForm::Details
