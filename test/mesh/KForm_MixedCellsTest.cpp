#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_Refinement.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "mesh/KForm_Whitney.hpp"
#include "support/KForm_MixedMeshes.hpp"

namespace KForm::Testing {
namespace {

int eulerCharacteristic(const Mesh& mesh) {
  const Topology topology(mesh);
  return topology.count(0) - topology.count(1) + topology.count(2) - topology.count(3);
}

}  // namespace

// The patch test: the form of a linear function's gradient is that constant field in every cell.
TEST(MixedCells, TheirFormsHoldTheConstantsAndCommuteWithTheDerivative) {
  for (const Mesh& mesh : {shuffled(mixedCube(4), 1), refined(mixedCube(2))}) {
    const Topology topology(mesh);
    EXPECT_EQ(eulerCharacteristic(mesh), 1);
    const Table slopes = product(topology.derivative(0), coordinatesOf(mesh));
    EXPECT_TRUE(areClose(times(flipped(slopes), product(massMatrix(topology, 1), slopes)),
                         tableOf({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), 1e-13));
    // x dy has the curl (0, 0, 1).
    Table rotation(slopes.rows, 1);
    const HostMatrix gradient = topology.derivative(0);
    for (int e = 0; e < slopes.rows; ++e)
      rotation(e, 0) = (mesh.points[gradient.indices[2 * e]][0] + slopes(e, 0) / 2) * slopes(e, 1);
    const Table flux = product(topology.derivative(1), rotation);
    EXPECT_NEAR(innerProduct(flux, product(massMatrix(topology, 2), flux)), 1, 1e-12);
    EXPECT_TRUE(product(topology.derivative(2), topology.derivative(1)).values.empty());
  }
}

TEST(MixedCells, TheDerivativesOfTheReferenceFormsAreTheNextOnes) {
  const Point at{{0.2, 0.3, 0.4}};
  for (const Shape shape : {Shape::Prism, Shape::Pyramid}) {
    for (int k = 0; k < 3; ++k) {
      const auto next = referenceForms(shape, k + 1, at);
      std::vector<Point> defects(referenceCell(shape).entities[k].size());
      for (std::size_t row = 0; row < next.size(); ++row) {
        for (const Incidence& part : referenceCell(shape).boundaries[k + 1][row])
          defects[part.entity] = defects[part.entity] + part.sign * next[row];
      }
      for (int axis = 0; axis < 3; ++axis) {
        Point unit;
        unit[axis] = 1;
        const auto ahead = referenceForms(shape, k, at + 1e-5 * unit);
        const auto behind = referenceForms(shape, k, at - 1e-5 * unit);
        for (std::size_t f = 0; f < defects.size(); ++f) {
          const Point slope = 0.5e5 * (ahead[f] - behind[f]);
          defects[f] =
              defects[f] - std::array{slope[0] * unit, cross(unit, slope), Point{{slope[axis], 0, 0}}}[k];
        }
      }
      for (const Point& defect : defects) EXPECT_LT(dot(defect, defect), 1e-16) << k;
    }
  }
}

TEST(PeriodicMeshes, StayToriWhenRefinedAndMustNotBeTooCoarse) {
  const Mesh torus = periodic(loadMesh("tet:3"), 3);
  for (const Mesh& mesh : {torus, refined(torus)}) {
    EXPECT_EQ(eulerCharacteristic(mesh), 0);
    EXPECT_EQ(Topology(mesh).count(0) * 6, mesh.cells.size());
  }
  EXPECT_TRUE(refuses([] { meshProblem(periodic(loadMesh("hex:2"), 1), {}); }, {"three cells"}));
}

TEST(PeriodicMeshes, EveryFormOfGmshsFileJoinsTheSameNodes) {
  for (const char* name : {"text2", "text4", "binary4"}) {
    const Mesh mesh = loadMesh(KFORM_SOURCE "/test/fuzz/seeds/gmsh/" + std::string(name) + ".msh");
    EXPECT_EQ(nodesOfPoints(mesh), (std::vector{0, 1, 1})) << name;
  }
}

}  // namespace KForm::Testing
