#include "preconditioners/KForm_WaveCycle.hpp"

#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "preconditioners/KForm_Multigrid.hpp"
#include "preconditioners/KForm_PhaseKernels.hpp"

namespace KForm::Details {
namespace {

void toColumns(const Array<const double>& pairs, MultiVector& columns) {
  Kernels::unpackColumns(pairs, 0, static_cast<int>(columns.getNumVectors()),
                         columns.getLocalViewDevice(Tpetra::Access::OverwriteAll));
}

void fromColumns(const MultiVector& columns, const Array<double>& pairs) {
  Kernels::packColumns(columns.getLocalViewDevice(Tpetra::Access::ReadOnly), 0,
                       static_cast<int>(columns.getNumVectors()), pairs);
}

/// The correction N of waveCycle, which approximates G (G^T A G)^-1 G^T. It takes one real or complex vector.
class GradientCorrection {
 public:
  GradientCorrection(const Matrix& real, const std::optional<Matrix>& imaginary, const Input& input)
      : gradient_(*input.system, allPotentials(derivativeOnto(input).value(), input.system->constrained(), 1),
                  LaneRoles{1, 1, 0}),
        cycle_(inputBelow(input, coarseSystem(*input.system, gradient_, std::nullopt)),
               Teuchos::ParameterList()),
        fields_(input.system->unknowns(), imaginary ? 2 : 1),
        nodalResiduals_(gradient_.coarseUnknowns(), fields_.getNumVectors()),
        potentials_(gradient_.coarseUnknowns(), fields_.getNumVectors()) {
    const auto energies = [&](const Matrix& part) {
      return Kernels::diagonalOf(galerkinProduct(gradient_.matrix(), part).local);
    };
    const auto ofReal = energies(real);
    phases_ = Kernels::inversePhases(ofReal,
                                     imaginary ? energies(*imaginary) : filled("zeros", ofReal.size(), 0.0));
  }

  void apply(const MultiVector& residual, MultiVector& correction) {
    toColumns(readColumn(residual, 0), fields_);
    gradient_.restrictTo(fields_, nodalResiduals_, 1);
    Kernels::rotate(phases_, writeColumn(nodalResiduals_, 0),
                    nodalResiduals_.getNumVectors() == 2 ? writeColumn(nodalResiduals_, 1) : Array<double>());
    cycle_.apply(nodalResiduals_, potentials_, Teuchos::NO_TRANS, 1, 0);
    gradient_.prolong(potentials_, fields_, 1, 0);
    fromColumns(fields_, writeColumn(correction, 0));
  }

 private:
  Transfer gradient_;
  Multigrid cycle_;
  Array<double> phases_;
  MultiVector fields_;
  MultiVector nodalResiduals_;
  MultiVector potentials_;
};

}  // namespace

OperatorPtr pairedCycle(const OperatorPtr& cycle, const MapPtr& realForm) {
  const auto parts = std::make_shared<MultiVector>(cycle->getRangeMap(), 2);
  const auto results = std::make_shared<MultiVector>(cycle->getRangeMap(), 2);
  return std::make_shared<FunctionOperator>(realForm, [=](const MultiVector& B, MultiVector& X) {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      toColumns(readColumn(B, j), *parts);
      cycle->apply(*parts, *results);
      fromColumns(*results, writeColumn(X, j));
    }
  });
}

OperatorPtr waveCycle(const SolvedMatrix& A, const Input& input, const OperatorPtr& cycle) {
  const OperatorPtr product = A.product;
  const auto gradients =
      A.paired ? std::make_shared<GradientCorrection>(A.paired->real(), A.paired->imaginary(), input)
               : std::make_shared<GradientCorrection>(A.system->matrix(), std::nullopt, input);
  const auto residual = std::make_shared<MultiVector>(product->getRangeMap(), 1);
  const auto change = std::make_shared<MultiVector>(product->getRangeMap(), 1);
  const auto applyToColumn = [=](const MultiVector& b, MultiVector& x) {
    gradients->apply(b, x);
    copyColumns(b, *residual);
    product->apply(x, *residual, Teuchos::NO_TRANS, -1, 1);
    cycle->apply(*residual, *change);
    x.update(1, *change, 1);
    product->apply(*change, *residual, Teuchos::NO_TRANS, -1, 1);
    gradients->apply(*residual, *change);
    x.update(1, *change, 1);
  };
  return std::make_shared<FunctionOperator>(product->getRangeMap(),
                                            [=](const MultiVector& B, MultiVector& X) {
                                              if (B.getNumVectors() == 1) return applyToColumn(B, X);
                                              for (std::size_t j = 0; j < B.getNumVectors(); ++j)
                                                applyToColumn(*B.getVector(j), *X.getVectorNonConst(j));
                                            });
}

}  // namespace KForm::Details
