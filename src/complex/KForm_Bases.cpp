#include "complex/KForm_Bases.hpp"

#include "base/KForm_Text.hpp"
#include "kernels/KForm_Candidates.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Entries.hpp"

namespace KForm::Details {
namespace {

Field withGhosts(const Field& field, const Halo& halo) {
  return {field.width, halo.extended(field.values, field.width)};
}

/// An axis is periodic if a few edges span nearly the whole mesh, and all the others are short. The
/// coordinates do not tell the period, but any that leaves the seam as wide as other cells serves.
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

Matrix freePotentials(const Matrix& D, const Array<const double>& constrained) {
  const auto touched = D.columns->extended(weightedSquares(D, constrained, 1), 1);
  return D.with(Kernels::masked(D.local, {}, touched));
}

Matrix masslessPotentials(const System& A, const Matrix& D) {
  const Matrix free = withoutZeros(freePotentials(D, A.constrained()));
  const auto energies = Kernels::diagonalOf(galerkinProduct(free, A.matrix()).local);
  const auto sizes = Kernels::magnitudes(energies);
  Kernels::zeroSmall(sizes, weightedSquares(free, A.diagonal(), 1), 1e-14);
  return withoutZeros(free.with(Kernels::masked(free.local, {}, free.columns->extended(sizes, 1))));
}

bool hasNeedles(const Complex& complex) {
  if (complex.degree == 0 || !complex.coordinates || complex.coordinates->width != 3) return false;
  const Matrix& gradient = complex.derivatives.front();
  const Sparse stars = Kernels::transpose(gradient.local, gradient.columns->size());
  const Field points = withGhosts(*complex.coordinates, *gradient.columns);
  const auto areMany = [&](const Periods& periods) {
    const auto [voters, needles] = Kernels::countNeedles(gradient.local, stars, points, periods);
    const long long all = sumOverRanks(gradient.comm(), voters);
    return 10 * sumOverRanks(gradient.comm(), needles) > all;
  };
  // The edges across a periodic seam only look long.
  return areMany({}) && areMany(periodsOf(gradient, *complex.coordinates));
}

}  // namespace KForm::Details
