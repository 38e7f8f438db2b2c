#include "complex/KForm_Bases.hpp"

#include "kernels/KForm_Diagonals.hpp"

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

std::vector<Field> formBases(const Complex& complex, int degree) {
  Field points = complex.coordinates.value();
  std::vector<Field> bases = {{1, filled("constant", points.values.size() / points.width, 1.0)}};
  for (int k = 0; k < degree; ++k) {
    const Matrix& D = complex.derivatives[k];
    points = withGhosts(points, *D.columns);
    bases.push_back(Kernels::nextBasis(D.local, k, withGhosts(bases.back(), *D.columns), points));
    normalise(bases.back(), D.comm());
    if (k + 1 < degree) points = Kernels::centres(D.local, points);
  }
  return bases;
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

}  // namespace KForm::Details
