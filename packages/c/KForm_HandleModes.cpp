// The handle's functions for eigenproblems.

#include "KForm_Projection.hpp"
#include "base/KForm_Text.hpp"
#include "c/KForm_CallersArrays.hpp"
#include "c/KForm_Handle.hpp"
#include "modes/KForm_Pencil.hpp"

namespace KForm::Details {

std::pair<CrsMatrixPtr, CrsMatrixPtr> Handle::pencilOf(const kform_csr* K, const kform_csr* M) const {
  const CrsMatrixPtr stiffness = systemMatrix(K, "K");
  const CrsMatrixPtr mass = systemMatrix(M, "M");
  const bool isComplex = K->is_complex != 0;
  if ((M->is_complex != 0) != isComplex)
    fail({Code::Usage, "M"}, "Only one of K and M is complex. Give both as complex matrices.");
  checkGradientBeside(isComplex);
  checkNoWaveMass(waveMass_);
  return {stiffness, mass};
}

const kform_modes& Handle::findModes(const kform_csr* K, const kform_csr* M) {
  const auto [stiffness, mass] = pencilOf(K, M);
  Message message;
  return modes_.of(findModesWithTerms(stiffness, mass, parametersFor(K->is_complex != 0, false),
                                      monitorOfIterations(), message));
}

void Handle::setUpProjection(const kform_csr* K, const kform_csr* M, double tolerance) {
  const auto [stiffness, mass] = pencilOf(K, M);
  if (maxOverRanks(*comm_, tolerance) > -maxOverRanks(*comm_, -tolerance))
    fail({Code::Parameter, "tolerance"}, "The ranks give different tolerances. Give the same on all.");
  const bool isComplex = K->is_complex != 0;
  projection_ = Projection{
      stiffness, createDivergenceFreeProjection(stiffness, mass, parametersFor(isComplex, false), tolerance),
      K->rows};
}

void Handle::project(int64_t rows, const double* x, double* y) {
  if (!projection_) fail({Code::Usage}, "The projection is not set up. Call kform_setup_projection first.");
  runTogether(*comm_, [&] {
    if (rows != projection_->rows)
      fail({Code::Size, "x"}, "The vectors have ", rows, " rows but K has ", projection_->rows,
           comm_->getSize() == 1 ? "" : " on that rank", ". Give them a value for each row of K.");
    if (rows > 0 && (x == nullptr || y == nullptr))
      fail({Code::Missing, x == nullptr ? "x" : "y"}, "A vector is null. Give both x and y.");
  });
  MultiVector field(projection_->K->getRowMap(), 1, false);
  copyIn(x, field);
  if (!std::isfinite(maxOverRanks(*comm_, Kernels::largestMagnitude(readColumn(field, 0)))))
    fail({Code::Value, "x"}, "x holds a NaN or an infinity. Check the code that computes it.");
  projection_->projection->apply(field, field);
  copyOut(field, y);
}

}  // namespace KForm::Details
