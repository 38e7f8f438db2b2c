#include "solvers/KForm_WaveCycle.hpp"

#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "solvers/krylov/KForm_PairKernels.hpp"
#include "solvers/range/KForm_PotentialProjection.hpp"

namespace KForm::Details {
namespace {

void toColumns(const MultiVector& pairs, MultiVector& columns) {
  Kernels::unpackColumns(readColumn(pairs, 0), 0, static_cast<int>(columns.getNumVectors()),
                         columns.getLocalViewDevice(Tpetra::Access::OverwriteAll));
}

void fromColumns(const MultiVector& columns, MultiVector& pairs) {
  Kernels::packColumns(columns.getLocalViewDevice(Tpetra::Access::ReadOnly), 0,
                       static_cast<int>(columns.getNumVectors()), writeColumn(pairs, 0));
}

/// Approximates G (G^T A G)^-1 G^T, for one real or complex vector.
class GradientCorrection {
 public:
  GradientCorrection(const Matrix& real, const Matrix* imaginary, const Input& input)
      : gradient_(*input.system, allPotentials(derivativeOnto(input).value(), input.system->constrained(), 1),
                  LaneRoles{1, 1, 0}),
        cycle_(inputBelow(*input.cochains, coarseSystem(*input.system, gradient_, std::nullopt)),
               Teuchos::ParameterList()),
        fields_(input.system->unknowns(), imaginary == nullptr ? 1 : 2),
        charges_(gradient_.coarseUnknowns(), fields_.getNumVectors()),
        potentials_(gradient_.coarseUnknowns(), fields_.getNumVectors()) {
    const auto energies = [&](const Matrix& part) {
      return Kernels::diagonalOf(galerkinProduct(gradient_.matrix(), part).local);
    };
    const auto ofReal = energies(real);
    phases_ = Kernels::inversePhases(
        ofReal, imaginary == nullptr ? filled("zeros", ofReal.size(), 0.0) : energies(*imaginary));
  }

  void apply(const MultiVector& residual, MultiVector& correction) {
    toColumns(residual, fields_);
    gradient_.restrictTo(fields_, charges_, 1);
    Kernels::rotate(phases_, writeColumn(charges_, 0),
                    charges_.getNumVectors() == 2 ? writeColumn(charges_, 1) : Array<double>());
    cycle_.apply(charges_, potentials_, Teuchos::NO_TRANS, 1, 0);
    gradient_.prolong(potentials_, fields_, 1, 0);
    fromColumns(fields_, correction);
  }

 private:
  Transfer gradient_;
  Multigrid cycle_;
  Array<double> phases_;
  MultiVector fields_;
  MultiVector charges_;
  MultiVector potentials_;
};

}  // namespace

std::shared_ptr<const Operator> pairedCycle(const Operator& cycle, const MapPtr& realForm) {
  MultiVector parts(cycle.getRangeMap(), 2);
  MultiVector results(cycle.getRangeMap(), 2);
  return std::make_shared<FunctionOperator>(
      realForm, [&cycle, parts, results](const MultiVector& b, MultiVector& x) mutable {
        toColumns(b, parts);
        cycle.apply(parts, results);
        fromColumns(results, x);
      });
}

std::shared_ptr<const Operator> waveCycle(const Operator& A, const Matrix& real, const Matrix* imaginary,
                                          const Input& input, const Operator& cycle) {
  if (input.cochains->degree != 1) return nullptr;
  const auto gradients = std::make_shared<GradientCorrection>(real, imaginary, input);
  MultiVector residual(A.getRangeMap(), 1);
  MultiVector change(A.getRangeMap(), 1);
  return std::make_shared<FunctionOperator>(
      A.getRangeMap(),
      [&A, &cycle, gradients, residual, change](const MultiVector& b, MultiVector& x) mutable {
        gradients->apply(b, x);
        copyColumns(b, residual);
        A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
        cycle.apply(residual, change);
        x.update(1, change, 1);
        A.apply(change, residual, Teuchos::NO_TRANS, -1, 1);
        gradients->apply(residual, change);
        x.update(1, change, 1);
      });
}

}  // namespace KForm::Details
