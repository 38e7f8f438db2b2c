#include "complex/KForm_RealForm.hpp"

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"
#include "complex/KForm_Checks.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Entries.hpp"

namespace KForm::Details {
namespace {

constexpr const char* realFormRule =
    "Put the real and the imaginary part of unknown j into the rows 2 j and 2 j + 1, side by side on one "
    "rank, with the blocks [K, -B; B, K].";

MapPtr halvedMap(const Map& unknowns) {
  const auto indices = localElements(unknowns);
  bool arePairs = indices.size() % 2 == 0;
  std::vector<GlobalOrdinal> halves;
  for (int i = 0; arePairs && i < static_cast<int>(indices.size()); i += 2) {
    arePairs = indices[i] % 2 == 0 && indices[i + 1] == indices[i] + 1;
    halves.push_back(indices[i] / 2);
  }
  failTogether(
      *unknowns.getComm(),
      arePairs ? "" : text("\"problem: complex\" is set, but A's rows do not come in pairs. ", realFormRule));
  return listedMap(halves, unknowns.getComm());
}

Array<int> everyOther(int first, int count) {
  std::vector<int> places(count);
  for (int j = 0; j < count; ++j) places[j] = first + 2 * j;
  return toDevice("places", places);
}

}  // namespace

void RealForm::split(const Array<const double>& vector, MultiVector& parts) const {
  for (const int part : {0, 1}) Kernels::gather(vector, places[part], 1, writeColumn(parts, part));
  if (sign < 0) Kernels::scale(writeColumn(parts, 1), sign);
}

void RealForm::join(MultiVector& parts, const Array<double>& vector) const {
  if (sign < 0) Kernels::scale(writeColumn(parts, 1), sign);
  Kokkos::deep_copy(vector, 0.0);
  for (const int part : {0, 1}) Kernels::scatterAdd(readColumn(parts, part), places[part], 1, vector);
}

std::pair<RealForm, SystemPtr> splitRealForm(const System& A) {
  const Matrix& whole = A.matrix();
  checkFinite(whole, *A.unknowns(), "A");
  const MapPtr cells = halvedMap(*A.unknowns());
  RealForm form{A.unknowns(), {}, 1, {everyOther(0, localSize(*cells)), everyOther(1, localSize(*cells))}};
  const Matrix real = selection(form.places[0], whole.rows);
  const Matrix imaginary = blockDiagonal(real.rows, whole.rows, Kernels::selection(form.places[1]));
  const Matrix firstColumns = multiply(whole, transpose(real));
  const Matrix K = multiply(real, firstColumns);
  const Matrix B = multiply(imaginary, firstColumns);

  const auto x = randomForm(*real.rows);
  const auto defect = times(whole, transposeTimes(imaginary, x));
  const double size = maxOverRanks(whole.comm(), Kernels::largestMagnitude(defect));
  Kernels::update(-1, transposeTimes(imaginary, times(K, x)), 1, defect);
  Kernels::update(1, transposeTimes(real, times(B, x)), 1, defect);
  if (maxOverRanks(whole.comm(), Kernels::largestMagnitude(defect)) > 1e-6 * size)
    fail("\"problem: complex\" is set, but A is not the real form of a complex matrix. ", realFormRule);

  const double trace = totalOverRanks(
      whole.comm(), Kernels::dot(Kernels::diagonalOf(B.local), filled("ones", B.local.rows, 1.0)));
  form.sign = trace < 0 ? -1 : 1;
  form.imaginary = scaled(symmetricPart(B), form.sign);
  return {form, std::make_shared<System>(add(K, scaled(B, form.sign)), cells)};
}

}  // namespace KForm::Details
