#include "input/KForm_WaveMass.hpp"

#include "input/KForm_Checks.hpp"
#include "input/KForm_Penalties.hpp"
#include "input/KForm_RealForm.hpp"
#include "input/KForm_RealFormKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {

CrsMatrixPtr withWaveMassTurned(const Context& context, const CrsMatrixPtr& A, const CrsMatrixPtr& W,
                                bool isRealForm) {
  const SystemPtr system = squareSystem(context, A);
  const Matrix& whole = system->matrix();
  checkFinite(whole, *system->unknowns(), "A");
  const auto isFixed = allocate<double>("flags", whole.local.rows);
  std::optional<Matrix> mass;
  if (isRealForm) {
    const PairedMatrix parts(*system);
    Kernels::gather(parts.fixedRows(), Kernels::sequence(whole.local.rows, 2), 1, isFixed);
    if (!W->isFillComplete() || globalSize(*W->getRangeMap()) != globalSize(*whole.rows)) {
      const Matrix real = checkedSquare(context, W, "Wave mass", Space(parts.cells()), "unknowns");
      mass = localised(context, whole.rows, whole.rows, Kernels::onBothParts(globalRows(real)));
    }
  } else {
    Kernels::copy(penaltyRows(*system).fixed, isFixed);
  }
  if (!mass) mass = checkedSquare(context, W, "Wave mass", system->space(), "unknowns");
  // Each of these matrices is about as large as A, so each step frees the last one's.
  mass->local = Kernels::masked(mass->local, isFixed, mass->columns->extended(isFixed, 1));
  Vectors::scale(mass->local.values, 2);
  mass = add(whole, *mass);
  return shareWithTpetra(*mass, system->unknowns(), system->unknowns(), true).first;
}

}  // namespace KForm::Details
