#include "mesh/KForm_HierarchicalBasis.hpp"

namespace KForm::Details {
namespace {

/// A polynomial's value and gradient.
struct Jet {
  double value = 0;
  double dx = 0;
  double dy = 0;

  Jet operator+(const Jet& b) const { return {value + b.value, dx + b.dx, dy + b.dy}; }
  Jet operator-(const Jet& b) const { return {value - b.value, dx - b.dx, dy - b.dy}; }
  Jet operator*(double factor) const { return {factor * value, factor * dx, factor * dy}; }
  Jet operator*(const Jet& b) const {
    return {value * b.value, dx * b.value + value * b.dx, dy * b.value + value * b.dy};
  }
};

/// t^n l_n(x / t) for the Legendre polynomials up to the degree.
std::vector<Jet> scaledLegendre(int degree, const Jet& x, const Jet& t) {
  std::vector<Jet> l = {{1}, x};
  for (int n = 1; n < degree; ++n)
    l.push_back((x * l[n] * (2.0 * n + 1) - t * t * l[n - 1] * n) * (1.0 / (n + 1)));
  return l;
}

/// The scaled integrated Legendre polynomials of the degrees from 2 on that vanish where a or b does.
std::vector<Jet> edgeBubbles(int count, const Jet& a, const Jet& b) {
  const Jet t = a + b;
  const auto l = scaledLegendre(count + 1, b - a, t);
  std::vector<Jet> bubbles(count);
  for (int i = 0; i < count; ++i) bubbles[i] = (l[i + 2] - t * t * l[i]) * (1.0 / (2 * i + 3));
  return bubbles;
}

BasisValue gradientOf(int order, const Jet& u) { return {order, {u.dx, u.dy}, 0}; }

/// a grad b - b grad a.
BasisValue skewProduct(int order, const Jet& a, const Jet& b) {
  return {order,
          {a.value * b.dx - b.value * a.dx, a.value * b.dy - b.value * a.dy},
          2 * (a.dx * b.dy - a.dy * b.dx)};
}

}  // namespace

std::vector<BasisValue> hierarchicalBasis(int p, double x, double y) {
  const std::array<Jet, 3> hats = {{{1 - x - y, -1, -1}, {x, 1, 0}, {y, 0, 1}}};
  std::vector<BasisValue> basis;
  basis.reserve(static_cast<std::size_t>(p + 1) * (p + 2));
  for (const auto& [a, b] : triangleEdges) basis.push_back(skewProduct(0, hats[a], hats[b]));
  for (const auto& [a, b] : triangleEdges) {
    int order = 0;
    for (const Jet& bubble : edgeBubbles(p, hats[a], hats[b])) basis.push_back(gradientOf(++order, bubble));
  }
  const auto u = edgeBubbles(p, hats[0], hats[1]);
  auto v = scaledLegendre(p, hats[2] * 2 - Jet{1}, {1});
  for (Jet& factor : v) factor = factor * hats[2];
  const BasisValue whitney = basis.front();
  for (int order = 2; order <= p; ++order) {
    for (int i = 0; i <= order - 2; ++i) {
      basis.push_back(gradientOf(order, u[i] * v[order - 2 - i]));
      basis.push_back(skewProduct(order, v[order - 2 - i], u[i]));
    }
    const Jet& factor = v[order - 2];
    basis.push_back(
        {order,
         {factor.value * whitney.field[0], factor.value * whitney.field[1]},
         factor.value * whitney.curl + factor.dx * whitney.field[1] - factor.dy * whitney.field[0]});
  }
  return basis;
}

}  // namespace KForm::Details
