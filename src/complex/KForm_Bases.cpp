#include "complex/KForm_Bases.hpp"

#include "base/KForm_Text.hpp"
#include "kernels/KForm_Candidates.hpp"
#include "kernels/KForm_Entries.hpp"

namespace KForm::Details {
namespace {

Field withGhosts(const Field& field, const Halo& halo) {
  return {field.width, halo.extended(field.values, field.width)};
}

void normalise(const Field& field, const Comm& comm) {
  const double largest = maxOverRanks(comm, Kernels::largestMagnitude(field.values));
  if (largest > 0) Kernels::scale(field.values, 1 / largest);
}

}  // namespace

bool hasFormBasis(const Complex& complex, int degree) {
  return complex.coordinates && degree <= complex.coordinates->width;
}

std::vector<Field> formBases(const Complex& complex, int degree) {
  Field points = complex.coordinates.value();
  std::vector<Field> bases = {{1, filled("constant", points.values.size() / points.width, 1.0)}};
  const Periods periods = degree > 0 ? periodsOf(complex.derivatives.front(), points) : Periods();
  for (int k = 0; k < degree; ++k) {
    const Matrix& D = complex.derivatives[k];
    points = withGhosts(points, *D.columns);
    bases.push_back(Kernels::nextBasis(D.local, k, withGhosts(bases.back(), *D.columns), points, periods));
    normalise(bases.back(), D.comm());
    if (k + 1 < degree) points = Kernels::centres(D.local, points, periods);
  }
  return bases;
}

Field basisOf(const System& A, const Complex& complex) {
  if (complex.nullspace && complex.nullspace->width > maxCandidates) {
    fail("Nullspace has ", complex.nullspace->width, " columns. Give at most ", maxCandidates, ".");
  }
  if (complex.nullspace) return normalised(*complex.nullspace, A.matrix().comm());
  if (complex.degree == 0) return {1, filled("constant", A.diagonal().size(), 1.0)};
  if (!hasFormBasis(complex, complex.degree)) {
    fail("kSA needs a basis of ", complex.degree, "-forms. Give Coordinates with ", complex.degree,
         " or more axes, or a Nullspace; or choose csa or adaptive-ksa, which need neither.");
  }
  return formBases(complex, complex.degree).back();
}

Field normalised(const Field& field, const Comm& comm) {
  Field copy{field.width, Kernels::converted<double, double>("basis", field.values)};
  normalise(copy, comm);
  return copy;
}

Periods periodsOf(const Matrix& gradient, const Field& nodes) {
  const Comm& comm = gradient.comm();
  const Field points = withGhosts(nodes, *gradient.columns);
  Periods periods;
  for (int axis = 0; axis < points.width; ++axis) {
    const auto [least, most] = Kernels::boundsOf(points, axis);
    const double extent = maxOverRanks(comm, most) + maxOverRanks(comm, -least);
    const Reaches reaches = Kernels::reachesOf(gradient.local, points, axis, extent);
    const double longOnes = totalOverRanks(comm, reaches.longOnes);
    if (longOnes == 0 || totalOverRanks(comm, reaches.middling) > 0) continue;
    const double shortOnes = totalOverRanks(comm, reaches.shortOnes);
    if (shortOnes >= 2 * longOnes)
      periods.along[axis] = extent + totalOverRanks(comm, reaches.shortSum) / shortOnes;
  }
  return periods;
}

}  // namespace KForm::Details
