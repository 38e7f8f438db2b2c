// From the mesh to the solution: Whitney elements converge in L2 with order 1, and nodal ones with order 2.

#include "mesh/KForm_TestMeshes.hpp"
#include "mesh/KForm_Topology.hpp"
#include "mesh/KForm_Whitney.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// An eigenfunction of the system's operator that meets the essential boundary condition.
struct Manufactured {
  std::function<Point(const Point&)> field;
  double eigenvalue;
};

Manufactured manufactured(int dimension, int k) {
  const auto s = [](double x) { return std::sin(M_PI * x); };
  const auto c = [](double x) { return std::cos(M_PI * x); };
  const double square = M_PI * M_PI;
  if (k == 0)
    return {[=](const Point& p) { return Point{{s(p[0]) * s(p[1]) * (dimension == 3 ? s(p[2]) : 1)}}; },
            dimension * square};
  if (dimension == 2)
    return {[=](const Point& p) { return Point{{c(p[0]) * s(p[1]), -s(p[0]) * c(p[1])}}; }, 2 * square};
  if (k == 1)
    return {[=](const Point& p) {
              return Point{{c(p[0]) * s(p[1]) * s(p[2]), s(p[0]) * c(p[1]) * s(p[2]),
                            -2 * s(p[0]) * s(p[1]) * c(p[2])}};
            },
            3 * square};
  return {
      [=](const Point& p) {
        return Point{{s(p[0]) * c(p[1]) * c(p[2]), c(p[0]) * s(p[1]) * c(p[2]), c(p[0]) * c(p[1]) * s(p[2])}};
      },
      3 * square};
}

double errorOn(const Mesh& mesh, const std::string& system) {
  const HostProblem host = meshProblem(mesh, {"", system});
  const int k = host.degree.value_or(0);
  const Manufactured exact = manufactured(mesh.dimension, k);
  const Topology topology(mesh);
  WhitneyElement element(mesh.cells.shapes.front(), k);
  const auto forEachPoint = [&](const auto& visit) {
    for (int c = 0; c < mesh.cells.size(); ++c) {
      element.moveTo(mesh, c);
      for (int q = 0; q < element.points(); ++q) visit(c, q, exact.field(element.position(q)));
    }
  };
  Table b(host.A.rows, 1);
  forEachPoint([&](int c, int q, const Point& u) {
    for (int f = 0; f < element.forms(); ++f) {
      const auto [i, sign] = topology.entity(k, c, f);
      const bool isFree = host.A.offsets[i + 1] - host.A.offsets[i] > 1;
      if (isFree) b(i, 0) += sign * (exact.eigenvalue + 1) * element.weight(q) * dot(u, element.value(q, f));
    }
  });
  const Table x = solved(host, b).x;
  double squares = 0;
  forEachPoint([&](int c, int q, Point u) {
    for (int f = 0; f < element.forms(); ++f) {
      const auto [i, sign] = topology.entity(k, c, f);
      u = u - sign * x(i, 0) * element.value(q, f);
    }
    squares += element.weight(q) * dot(u, u);
  });
  return std::sqrt(squares);
}

}  // namespace

TEST(ManufacturedSolutions, ConvergeAtTheExpectedOrder) {
  for (const auto& name : gridNames) {
    const Mesh coarse = shuffled(warped(loadMesh(name + ":6")), 1);
    const Mesh fine = shuffled(warped(loadMesh(name + ":6", 1)), 2);
    for (const std::string system : {"div-grad", "curl-curl", "grad-div"}) {
      const double order = std::log2(errorOn(coarse, system) / errorOn(fine, system));
      EXPECT_NEAR(order, system == "div-grad" ? 2 : 1, 0.15) << name << " " << system;
    }
  }
}

}  // namespace KForm::Testing
