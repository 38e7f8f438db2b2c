#include "cochain/KForm_Bases.hpp"

#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

Field withGhosts(const Field& field, const Halo& halo) {
  return {field.width, halo.extended(field.values, field.width)};
}

void normalise(const Field& field, const Comm& comm) {
  const double largest = maxOverRanks(comm, Kernels::largestMagnitude(field.values));
  if (largest > 0) Vectors::scale(field.values, 1 / largest);
}

std::vector<Field> integrals(const Cochains& cochains, int degree, bool normalises) {
  Field points = cochains.coordinates.value();
  std::vector<Field> bases = {{1, filled("constant", points.values.size() / points.width, 1.0)}};
  const Periods periods = degree > 0 ? periodsOf(cochains.derivatives.front(), points) : Periods();
  for (int k = 0; k < degree; ++k) {
    const Matrix& D = cochains.derivatives[k];
    points = withGhosts(points, *D.columns);
    bases.push_back(Kernels::nextBasis(D.local, k, withGhosts(bases.back(), *D.columns), points, periods));
    if (normalises) normalise(bases.back(), D.comm());
    if (k + 1 < degree) points = Kernels::centres(D.local, points, periods);
  }
  return bases;
}

}  // namespace

bool hasFormBasis(const Cochains& cochains, int degree) {
  return cochains.coordinates && degree <= cochains.coordinates->width;
}

std::vector<Field> formBases(const Cochains& cochains, int degree) {
  return integrals(cochains, degree, true);
}

std::vector<Field> formIntegrals(const Cochains& cochains, int degree) {
  return integrals(cochains, degree, false);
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
