#include "modes/KForm_Pencil.hpp"

#include "base/KForm_Text.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_RealForm.hpp"
#include "linalg/KForm_BlockKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "modes/KForm_PencilKernels.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"
#include "precision/KForm_RoundingKernels.hpp"

namespace KForm::Details {
namespace {

Array<double> essentialRowsOf(const Matrix& K, const Matrix& M, bool isOfHighOrder) {
  const auto diagonal = Kernels::diagonalOf(K.local);
  const auto isOutweighed = Kernels::outweighedRows(K.local, diagonal, 1 / storedRounding);
  const auto ordinary = Vectors::products(diagonal, Kernels::flagsOfValue(isOutweighed, 0));
  const double largest = maxOverRanks(K.comm(), Kernels::largestMagnitude(ordinary));
  return Kernels::essentialRows(K.local, M.local, isOutweighed, roundingMargin * largest, isOfHighOrder);
}

/// Fewer digits than a double has show in the diagonal as well as in all entries.
double accuracyOf(const System& K) {
  if (wasSinglePrecision(K)) return singleRounding;
  const Comm& comm = K.matrix().comm();
  const auto rows = static_cast<long long>(K.diagonal().size());
  // On a regular grid, exact entries may be short decimals too. Most rows then sum to zero.
  const int balanced = Kernels::countBelow(Vectors::magnitudes(Kernels::rowSums(K.matrix().local)),
                                           Vectors::magnitudes(K.diagonal()), computedRounding);
  if (sumOverRanks(comm, 4LL * balanced - rows) > 0) return computedRounding;
  constexpr int digitsOfStoredRounding = 7;
  double accuracy = storedRounding;
  for (int digits = digitsOfStoredRounding; accuracy > computedRounding; ++digits, accuracy /= 10) {
    if (sumOverRanks(comm, Kernels::looksLikeDecimals(K.diagonal(), digits) ? rows : -rows) > 0)
      return accuracy;
  }
  return computedRounding;
}

Matrix freeBlockOf(const Matrix& A, const Array<double>& isFixed) {
  return A.with(Kernels::masked(A.local, isFixed, A.columns->extended(isFixed, 1)));
}

double dotOverRanks(const Pencil& pencil, const Array<const double>& x, const Array<const double>& y) {
  return totalOverRanks(pencil.comm(), Vectors::dot(x, y));
}

/// K_ii / M_ii, and the average of those.
std::pair<Array<double>, double> ratiosOf(const Pencil& pencil) {
  const auto ratios = Vectors::products(pencil.stiffnesses, Kernels::reciprocals(pencil.masses));
  return {ratios, dotOverRanks(pencil, ratios, pencil.isFree) / static_cast<double>(pencil.freeRows)};
}

/// It leaves out the gradients among the basis functions, whose stiffness is rounding.
double meanRatioOf(const Pencil& pencil) {
  const auto [ratios, average] = ratiosOf(pencil);
  if (!(average > 0)) return 0;
  const double least = computedRounding * average;
  const auto counts = Kernels::flagsAboveShare(ratios, least, pencil.isFree);
  return std::exp(dotOverRanks(pencil, Kernels::logarithmsAbove(ratios, least), counts) /
                  dotOverRanks(pencil, counts, counts));
}

void checkStiffnesses(const Pencil& pencil) {
  const auto [ratios, average] = ratiosOf(pencil);
  if (!(average > 0) ||
      sumOverRanks(pencil.comm(), Kernels::countBelow(ratios, pencil.isFree, -storedRounding * average)) > 0)
    refuseIndefiniteStiffness();
}

/// Probes `factor` times A with random vectors, in which each row has the same weight.
void checkHermitian(const Pencil& pencil, const Matrix& A, double factor, const char* name) {
  auto sizes = Vectors::magnitudes(pencil.stiffnesses);
  Vectors::update(pencil.meanRatio, pencil.masses, 1, sizes);
  const auto scales = allocate<double>("scales", sizes.size());
  Kernels::inverseRoots(sizes, scales);
  const auto random = randomValues(*A.rows);
  const auto x = Vectors::products(scales, random);
  Kernels::fillRandom(globalSize(*A.rows) + A.columns->numbering().first, random);
  const auto y = Vectors::products(scales, random);
  const auto Ax = times(A, x);
  const double rounding = storedRounding * std::sqrt(static_cast<double>(pencil.freeRows)) / factor;
  if (pencil.isRealForm) {
    const auto defect = times(A, Kernels::timesImaginaryUnit(x));
    Vectors::update(-1, Kernels::timesImaginaryUnit(Ax), 1, defect);
    if (std::abs(dotOverRanks(pencil, y, defect)) > rounding)
      fail({Code::Matrix, name}, "\"problem: complex\" is set, but ", name,
           " is not the real form of a complex matrix. Give each entry a + ib as the block [a, -b; b, a].");
  }
  if (std::abs(dotOverRanks(pencil, y, Ax) - dotOverRanks(pencil, x, times(A, y))) <= rounding) return;
  fail({Code::Matrix, name}, name,
       pencil.isRealForm
           ? " is not Hermitian, so the eigenvalues are not real. Leave the losses out."
           : " is not symmetric in its free rows. Give both triangles, and do not scale the rows.");
}

}  // namespace

CrsMatrixPtr Pencil::shifted(double shift) const {
  const Matrix fixed = selection(context(), Kernels::sequence(K.local.rows), K.rows);
  const double size = dotOverRanks(*this, stiffnesses, isFree) / static_cast<double>(freeRows);
  Kernels::setSum(size, isFixed, 0, isFixed, fixed.local.values);
  const Matrix sum = add(K, add(scaled(M, shift), fixed));
  return shareWithTpetra(sum, space.user, space.user, true).first;
}

CrsMatrixPtr entriesOfPencil(const Teuchos::RCP<const Operator>& given, const std::string& name) {
  auto matrix = Teuchos::rcp_dynamic_cast<const CrsMatrix>(given);
  if (matrix.is_null())
    fail({given.is_null() ? Code::Missing : Code::Usage, name}, name,
         " is null or not a Tpetra::CrsMatrix. Give the assembled ", name == "K" ? "stiffness" : "mass",
         " matrix.");
  return matrix;
}

Pencil pencilOnFreeRows(const Context& context, const CrsMatrixPtr& K, const CrsMatrixPtr& M,
                        const UserData& data) {
  const bool isRealForm = data.isRealForm;
  checkUsable(*K, "K", *K->getRowMap());
  const SystemPtr system = inPlaceOf("A", "K", [&] { return squareSystem(context, K); });
  const Space space = system->space();
  const Matrix& stiffness = system->matrix();
  checkFinite(stiffness, *space.user, "K");
  if (isRealForm) halvedMap(*space.user, "K");
  // The checked copy lacks the stored zeros, from which the cells of a high order are found.
  checkedSquare(context, M, "M", space, "rows in K");
  const CrsMatrixPtr movedM = withRowMap(M, space.user);
  const Matrix mass = viewOf(context, *movedM, space, space);

  const auto isFixed = essentialRowsOf(stiffness, mass, data.hasHighOrderInputs());
  Pencil pencil{space,   freeBlockOf(stiffness, isFixed),   freeBlockOf(mass, isFixed),
                isFixed, Kernels::flagsOfValue(isFixed, 0), {},
                {}};
  pencil.stiffnesses = Kernels::diagonalOf(pencil.K.local);
  pencil.masses = Kernels::diagonalOf(pencil.M.local);
  pencil.freeRows = std::llround(dotOverRanks(pencil, pencil.isFree, pencil.isFree));
  pencil.isRealForm = isRealForm;
  pencil.accuracy = accuracyOf(*system);
  pencil.owners = {system->tpetra(), movedM};
  if (pencil.freeRows == 0)
    fail({Code::Matrix, "K"},
         "K is diagonal, so all its rows count as constrained. Give the stiffness matrix first, on a mesh "
         "with unknowns inside.");
  pencil.meanRatio = meanRatioOf(pencil);
  return pencil;
}

Pencil checkedPencil(const Context& context, const CrsMatrixPtr& K, const CrsMatrixPtr& M,
                     const UserData& data) {
  Pencil pencil = pencilOnFreeRows(context, K, M, data);
  if (dotOverRanks(pencil, Kernels::signs(pencil.masses), pencil.isFree) <
      static_cast<double>(pencil.freeRows))
    refuseIndefiniteMass();
  checkStiffnesses(pencil);
  checkHermitian(pencil, pencil.K, 1, "K");
  checkHermitian(pencil, pencil.M, pencil.meanRatio, "M");
  return pencil;
}

void checkNoWaveMass(const CrsMatrixPtr& W) {
  if (!W.is_null())
    fail({Code::Usage, "Wave mass"}, "An eigenproblem has no ", term("Wave mass"),
         ". Leave it out, and give K and M apart.");
}

void refuseIndefiniteStiffness() {
  fail({Code::Matrix, "K"},
       "K is not positive semi-definite. Give the stiffness matrix without a shift, and set ",
       quotedTerm("modes: target"),
       " for the modes near a frequency. If K is from a file, keep all its digits.");
}

void refuseIndefiniteMass() {
  fail({Code::Matrix, "M"},
       "M is not positive definite in the rows that K leaves free. Give every region a positive mass, and "
       "impose the boundary conditions on K too.");
}

}  // namespace KForm::Details
