#include "input/KForm_RealForm.hpp"

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_RealFormKernels.hpp"
#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

constexpr const char* realFormRule =
    "Put the real and the imaginary part of unknown j into the rows 2 j and 2 j + 1, side by side on one "
    "rank, with the blocks [K, -B; B, K].";

/// The halo of the indices j, and for each local column of the real form its local index in that halo, or -1
/// for an imaginary part.
std::pair<HaloPtr, Array<int>> halvedColumns(const Halo& whole, const MapPtr& cells) {
  auto ghosts = toHost(whole.numbering().ghosts);
  std::vector<GlobalIndex> halves;
  std::vector<int> places(whole.size(), -1);
  for (int j = 0; j < whole.owned(); j += 2) places[j] = j / 2;
  for (std::size_t g = 0; g < ghosts.size(); ++g) {
    if (ghosts[g] % 2 != 0) continue;
    places[whole.owned() + g] = whole.owned() / 2 + static_cast<int>(halves.size());
    halves.push_back(ghosts[g] / 2);
  }
  return {std::make_shared<Halo>(whole.context(), cells, toDevice("ghosts", halves)),
          toDevice("places", places)};
}

Array<double> fixedRowsOf(const Matrix& K, const Matrix& B) {
  const auto sizes = Vectors::magnitudes(Kernels::diagonalOf(K.local));
  Vectors::update(1, Vectors::magnitudes(Kernels::diagonalOf(B.local)), 1, sizes);
  return Vectors::products(Kernels::outweighedRows(K.local, sizes, 1 / importedRounding),
                           Kernels::outweighedRows(B.local, sizes, 1 / importedRounding));
}

bool appearsDefinite(const Matrix& B, const PairedMatrix& A) {
  const Halo& halo = *B.columns;
  return sumOverRanks(B.comm(),
                      Kernels::countIndefiniteRows(B.local, halo.extended(Kernels::diagonalOf(B.local), 1),
                                                   halo.extended(A.diagonalPart(0), 1),
                                                   halo.extended(A.fixedRows(), 1))) == 0;
}

/// factor * B, apart from the fixed rows and columns.
Matrix freeImaginaryPart(const PairedMatrix& A, double factor) {
  Matrix B = A.imaginary();
  Vectors::scale(B.local.values, factor);
  Kernels::separateFixedRows(B.local, A.diagonalPart(0), B.columns->extended(A.fixedRows(), 1));
  return B;
}

}  // namespace

MapPtr halvedMap(const Map& unknowns, const std::string& name) {
  const auto indices = localElements(unknowns);
  bool arePairs = indices.size() % 2 == 0;
  std::vector<GlobalOrdinal> halves;
  for (int i = 0; arePairs && i < static_cast<int>(indices.size()); i += 2) {
    arePairs = indices[i] % 2 == 0 && indices[i + 1] == indices[i] + 1;
    halves.push_back(indices[i] / 2);
  }
  failTogether(*unknowns.getComm(),
               arePairs ? ""
                        : refusal({Code::Numbering, name}, "\"problem: complex\" is set, but ", name,
                                  name == "A" ? "'s rows" : "'s rows or columns", " do not come in pairs. ",
                                  realFormRule));
  return listedMap(halves, unknowns.getComm());
}

PairedMatrix::PairedMatrix(const System& A) : unknowns_(A.unknowns()) {
  const Matrix& whole = A.matrix();
  checkFinite(whole, *unknowns_, "A");
  cells_ = halvedMap(*unknowns_, "A");
  const MapPtr rows = Space(cells_).contiguous;
  const auto [halo, places] = halvedColumns(*whole.columns, rows);
  const Matrix K{rows, halo, Kernels::partOfRealForm(whole.local, 0, places)};
  const Matrix B = K.with(Kernels::partOfRealForm(whole.local, 1, places));
  isFixed_ = fixedRowsOf(K, B);
  complex_ = complexSum({{1, K}, {{0, 1}, B}});
  diagonal_ = Kernels::diagonalOf(complex_.local);

  const auto x = randomValues(*whole.rows);
  const auto defect = times(whole, x);
  const double size = maxOverRanks(whole.comm(), Kernels::largestMagnitude(defect));
  Vectors::apply(A.context(), complex_.local, complex_.columns->extended(x, 2), defect, -1, 1);
  if (maxOverRanks(whole.comm(), Kernels::largestMagnitude(defect)) > storedRounding * size)
    fail({Code::Matrix, "A"}, "\"problem: complex\" is set, but A is not the real form of a complex matrix. ",
         realFormRule);
}

Array<double> PairedMatrix::diagonalPart(int part) const { return Kernels::partOf(diagonal_, 2, part); }

void PairedMatrix::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, Scalar alpha,
                         Scalar beta) const {
  const Halo& halo = *complex_.columns;
  const int count = static_cast<int>(X.getNumVectors());
  int j = 0;
  while (count - j > 1 && X.isConstantStride() && Y.isConstantStride()) {
    const int width = count - j < sideBySide ? 2 : sideBySide;
    // The work array holds x, its ghosts and y.
    const auto work = halo.workArray(4 * width);
    const std::size_t owned = width * X.getLocalLength();
    const std::size_t half = work.size() / 2;
    const auto y = slice(work, half, half + owned);
    Kernels::packColumns(X.getLocalViewDevice(Tpetra::Access::ReadOnly), j, width, slice(work, 0, owned));
    halo.fetch(slice(work, 0, owned), 2 * width, slice(work, owned, half));
    if (beta != 0) Kernels::packColumns(Y.getLocalViewDevice(Tpetra::Access::ReadOnly), j, width, y);
    Kernels::applySideBySide(halo.context(), complex_.local, width, slice(work, 0, half), alpha, beta, y);
    Kernels::unpackColumns(y, j, width, Y.getLocalViewDevice(Tpetra::Access::ReadWrite));
    j += width;
  }
  for (; j < count; ++j)
    Vectors::apply(halo.context(), complex_.local, halo.withGhosts(readColumn(X, j), 2), writeColumn(Y, j),
                   alpha, beta);
}

ComplexSymmetry symmetryOf(const PairedMatrix& A) {
  const Comm& comm = A.complex().comm();
  const Map& rows = *A.complex().rows;
  const auto sizes = Vectors::magnitudes(A.diagonalPart(0));
  Vectors::update(1, Vectors::magnitudes(A.diagonalPart(1)), 1, sizes);
  const auto scales = allocate<double>("scales", sizes.size());
  Kernels::inverseRoots(Vectors::products(sizes, Kernels::flagsOfValue(A.fixedRows(), 0)), scales);
  const auto random = randomValues(rows);
  const auto x = Vectors::products(scales, random);
  Kernels::fillRandom(globalSize(rows) + (sizes.size() > 0 ? rows.getMinGlobalIndex() : 0), random);
  const auto y = Vectors::products(scales, random);
  const auto forms = [&](const Array<double>& u, const Array<double>& v) {
    const Matrix& Z = A.complex();
    const auto pairs = filled("pairs", 2 * v.size(), 0.0);
    Kernels::addParts(1, v, filled("zeros", v.size(), 0.0), 2, pairs);
    const auto image = allocate<double>("image", pairs.size());
    Vectors::apply(Z.context(), Z.local, Z.columns->extended(pairs, 2), image, 1, 0);
    return std::pair(totalOverRanks(comm, Vectors::dot(u, Kernels::partOf(image, 2, 0))),
                     totalOverRanks(comm, Vectors::dot(u, Kernels::partOf(image, 2, 1))));
  };
  const auto [xKy, xBy] = forms(x, y);
  const auto [yKx, yBx] = forms(y, x);
  const double rounding = storedRounding * std::sqrt(static_cast<double>(globalSize(rows)));
  if (std::abs(xKy - yKx) > rounding) return ComplexSymmetry::None;
  if (std::abs(xBy - yBx) <= rounding) return ComplexSymmetry::Symmetric;
  return std::abs(xBy + yBx) <= rounding ? ComplexSymmetry::Hermitian : ComplexSymmetry::None;
}

Matrix RealForm::lossesOf(const PairedMatrix& A) const {
  return withoutZeros(freeImaginaryPart(A, hasIndefiniteLosses ? 0 : sign));
}

void RealForm::split(const Array<const double>& vector, MultiVector& parts) const {
  Kernels::unpackColumns(vector, 0, 2, parts.getLocalViewDevice(Tpetra::Access::OverwriteAll));
  if (sign < 0) Vectors::scale(writeColumn(parts, 1), sign);
}

void RealForm::join(MultiVector& parts, const Array<double>& vector) const {
  if (sign < 0) Vectors::scale(writeColumn(parts, 1), sign);
  Kernels::packColumns(parts.getLocalViewDevice(Tpetra::Access::ReadOnly), 0, 2, vector);
}

std::pair<RealForm, SystemPtr> splitRealForm(const System& A) {
  return splitRealForm(std::make_shared<const PairedMatrix>(A));
}

std::pair<RealForm, SystemPtr> splitRealForm(const std::shared_ptr<const PairedMatrix>& matrix) {
  const double trace =
      totalOverRanks(matrix->complex().comm(),
                     Vectors::dot(matrix->diagonalPart(1), Kernels::flagsOfValue(matrix->fixedRows(), 0)));
  const double sign = trace < 0 ? -1 : 1;
  const Matrix losses = freeImaginaryPart(*matrix, sign);
  const bool isDefinite = appearsDefinite(losses, *matrix);
  const Matrix sum = matrix->real();
  if (isDefinite) Vectors::update(1, losses.local.values, 1, sum.local.values);
  Kernels::makeNegativeRowsDominant(sum.local);
  return {{matrix, matrix->getRangeMap(), sign, !isDefinite}, std::make_shared<System>(sum, matrix->cells())};
}

}  // namespace KForm::Details
