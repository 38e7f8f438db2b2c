#include <gtest/gtest.h>

#include "cochain/KForm_Potentials.hpp"
#include "cochain/holes/KForm_Cuts.hpp"
#include "cochain/holes/KForm_HoleSigns.hpp"
#include "cochain/holes/KForm_Tubes.hpp"
#include "input/KForm_Input.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// By Gaussian elimination with row pivoting, on small whole numbers.
int rankOf(Table A) {
  int rank = 0;
  for (int j = 0; j < A.columns && rank < A.rows; ++j) {
    int pivot = rank;
    for (int i = rank; i < A.rows; ++i) pivot = std::abs(A(i, j)) > std::abs(A(pivot, j)) ? i : pivot;
    if (std::abs(A(pivot, j)) < 1e-8) continue;
    for (int l = j; l < A.columns; ++l) std::swap(A(pivot, l), A(rank, l));
    for (int l = j + 1; l < A.columns; ++l) {
      const double factor = A(rank, l) / A(rank, j);
      for (int i = rank + 1; factor != 0 && i < A.rows; ++i) A(i, l) -= factor * A(i, j);
    }
    ++rank;
  }
  return rank;
}

Table besideEachOther(Table left, const Table& right) {
  left.columns += right.columns;
  left.values.insert(left.values.end(), right.values.begin(), right.values.end());
  return left;
}

/// A system with all its derivatives, of which the input has only those that lead to A.
struct CarvedSystem {
  Problem problem;
  Input input;
  Matrix next;

  CarvedSystem(const Mesh& mesh, int k, const std::string& walls,
               const std::vector<std::string>& stiffness = {})
      : problem(distribute(
            meshProblem(mesh, {"", k == 1 ? "curl-curl" : "grad-div", stiffness, {"1e-3"}, {walls}}),
            world())),
        input(inputOf(problem.A, problem.parameters())),
        next(input.cochains->derivatives.at(k)) {
    Cochains cochains = *input.cochains;
    cochains.derivatives.resize(k);
    input.cochains = std::make_shared<Cochains>(cochains);
  }

  bool hasSigns() const { return signsOfHoles(*input.system, *input.cochains).has_value(); }

  Matrix potentials() const {
    return allPotentials(input.cochains->derivatives.back(), input.system->constrained(),
                         input.cochains->degree);
  }

  ClosedForms cuts() const {
    const Matrix D = potentials();
    const auto signs = signsOfHoles(*input.system, *input.cochains);
    return cutsOf(*input.system, *input.cochains, D,
                  signs ? signs->saddles : filled("flags", D.columns->owned(), 0.0))
        .value();
  }
};

Matrix basisOf(const ClosedForms& cuts) {
  const auto chosen = Kernels::indicesUpTo(Kernels::flagsOfValue(cuts.isInBasis, 0), 0);
  return multiply(cuts.forms, transpose(selection(cuts.forms.context(), chosen, cuts.forms.columns->map())));
}

/// The cuts are closed, and their basis adds the cohomology to the potentials, by dense ranks.
void expectCohomology(const CarvedSystem& system) {
  const System& A = *system.input.system;
  const ClosedForms cuts = system.cuts();
  EXPECT_EQ(largestEntry(everywhere(multiply(system.next, cuts.forms)).values), 0);
  EXPECT_EQ(
      maxOverRanks(*world(), Kernels::largestMagnitude(weightedSquares(cuts.forms, A.constrained(), 1))), 0);
  const Table exact = everywhere(system.potentials());
  const Table free = everywhere(
      multiply(system.next,
               transpose(selection(A.context(), Kernels::indicesUpTo(A.constrained(), 0), A.matrix().rows))));
  const Table basis = everywhere(basisOf(cuts));
  const int closed = free.columns - rankOf(free);
  EXPECT_EQ(cuts.holes, closed - rankOf(exact));
  EXPECT_EQ(basis.columns, cuts.holes);
  EXPECT_EQ(rankOf(besideEachOther(exact, basis)), closed);
}

}  // namespace

TEST(Cuts, SpanTheCohomologyOfRandomSponges) {
  std::mt19937 generator(5);
  for (const auto& [shape, n] : {std::pair(Shape::Triangle, 9),
                                 {Shape::Quadrilateral, 12},
                                 {Shape::Tetrahedron, 3},
                                 {Shape::Hexahedron, 5}}) {
    std::map<Box, int> tags;
    const Mesh mesh = carvedGrid(shape, n, [&](const Box& box) {
      return tags.emplace(box, generator() % 5 == 0 ? 0 : 1).first->second;
    });
    for (int k = 1; k < mesh.dimension; ++k) {
      SCOPED_TRACE(testing::Message() << "shape " << static_cast<int>(shape) << ", degree " << k);
      for (const char* walls : {"none", "all"}) expectCohomology(CarvedSystem(mesh, k, walls));
    }
  }
}

TEST(Cuts, CountTunnelsAndCavitiesByTheBoundaryCondition) {
  struct Expected {
    int (*carving)(const Box&);
    int degree;
    const char* walls;
    int holes;
  };
  // On edges, the field between a conducting cavity and the wall is a floating potential's.
  for (const auto& [carving, k, walls, holes] : {Expected{tunnels, 1, "none", 4},
                                                 {tunnels, 1, "all", 0},
                                                 {tunnels, 2, "none", 0},
                                                 {tunnels, 2, "all", 4},
                                                 {cavities, 1, "none", 0},
                                                 {cavities, 1, "all", 0},
                                                 {cavities, 2, "none", 8},
                                                 {cavities, 2, "all", 0}}) {
    SCOPED_TRACE(testing::Message() << "degree " << k << ", walls " << walls << ", holes " << holes);
    const CarvedSystem system(carvedGrid(Shape::Tetrahedron, 6, carving), k, walls);
    EXPECT_EQ(system.hasSigns(), holes > 0);
    EXPECT_EQ(system.cuts().holes, holes);
  }
}

TEST(Cuts, AreNearlyStraight) {
  const auto slab = [](const Box& box) { return box[2] < 3 ? tunnels(box) : 0; };
  const auto meanLength = [](const Mesh& mesh, int k) {
    const Matrix forms = CarvedSystem(mesh, k, "none").cuts().forms;
    return totalOverRanks(*world(), forms.local.entries()) /
           static_cast<double>(globalSize(*forms.columns->map()));
  };
  // A flat sheet between two tunnels has 35 edges, and a straight line between two cavities 7 faces.
  EXPECT_LE(meanLength(carvedGrid(Shape::Tetrahedron, 24, slab), 1), 2 * 35);
  EXPECT_LE(meanLength(carvedGrid(Shape::Tetrahedron, 12, cavities), 2), 2.5 * 7);
}

TEST(Cuts, CircleASoftRingButNotASoftBlock) {
  // At the heights 0 and 6, the ring lies on the essential boundary.
  for (const auto& [innerRadius, height] : {std::pair(0, 3), {1, 3}, {1, 0}, {1, 6}}) {
    const Mesh mesh =
        carvedGrid(Shape::Hexahedron, 7, [innerRadius = innerRadius, height = height](const Box& box) {
          const int radius = std::max(std::abs(box[0] - 3), std::abs(box[1] - 3));
          return box[2] == height && radius >= innerRadius && radius <= 1 ? 2 : 1;
        });
    const CarvedSystem system(mesh, 1, "all", {"1e8", "2=1"});
    const ClosedForms cuts = system.cuts();
    EXPECT_EQ(system.hasSigns(), innerRadius > 0);
    EXPECT_EQ(cuts.holes, 0);
    const Matrix basis = basisOf(cuts);
    ASSERT_EQ(globalSize(*basis.columns->map()), innerRadius);
    if (innerRadius > 0) {
      EXPECT_LE(everywhere(galerkinProduct(basis, system.input.system->matrix()))(0, 0), 1e4);
    }
  }
}

TEST(Cuts, AreNotSoughtInAHorseshoeOrACave) {
  const auto horseshoe = [](const Box& box) { return box[0] == 2 && box[1] > 0 ? 0 : 1; };
  const auto cave = [](const Box& box) { return box[0] == 2 && box[1] == 2 && box[2] < 3 ? 0 : 1; };
  for (const auto& carving : std::vector<std::function<int(const Box&)>>{horseshoe, cave}) {
    for (const int k : {1, 2})
      EXPECT_FALSE(CarvedSystem(carvedGrid(Shape::Tetrahedron, 5, carving), k, "none").hasSigns()) << k;
  }
}

TEST(Tubes, HavePotentialsThatAreClosedAndTakeTheirHolesAway) {
  for (const Shape shape : {Shape::Hexahedron, Shape::Tetrahedron}) {
    const CarvedSystem system(carvedGrid(shape, 9, tunnels), 2, "all");
    const System& A = *system.input.system;
    const Cochains& cochains = *system.input.cochains;
    const Tubes tubes = tubesOf(cochains, A.constrained()).value();
    EXPECT_EQ(tubes.count, 9);
    const Matrix curls = tubePotentials(tubes, cochains, A.constrained());
    const auto largest = [&](const Array<const double>& values) {
      return maxOverRanks(*world(), Kernels::largestMagnitude(values));
    };
    EXPECT_EQ(largest(multiply(system.next, curls).local.values), 0);
    EXPECT_EQ(largest(weightedSquares(curls, A.constrained(), 1)), 0);
    const auto anchors = filled("flags", curls.columns->owned(), 0.0);
    EXPECT_EQ(cutsOf(A, cochains, system.potentials(), anchors).value().holes, 9);
    EXPECT_EQ(cutsOf(A, cochains, add(system.potentials(), curls), anchors).value().holes, 0);
  }
}

TEST(Tubes, AreCountedWithoutTheCavitiesBesideThem) {
  const auto tagOf = [](const Box& box) { return box[0] == 1 && box[1] == 1 ? 0 : cavities(box); };
  const CarvedSystem system(carvedGrid(Shape::Hexahedron, 6, tagOf), 2, "all");
  EXPECT_EQ(tubesOf(*system.input.cochains, system.input.system->constrained()).value().count, 1);
}

TEST(Tubes, AllCollapseInAThinPlate) {
  for (const int thickness : {1, 2}) {
    const auto tagOf = [&](const Box& box) { return box[2] < thickness ? tunnels(box) : 0; };
    const CarvedSystem system(carvedGrid(Shape::Tetrahedron, 18, tagOf), 2, "all");
    EXPECT_EQ(tubesOf(*system.input.cochains, system.input.system->constrained()).value().count, 36);
  }
}

TEST(Tubes, AreNeitherCavitiesNorNaturalWalls) {
  for (const auto& [tagOf, walls] : {std::pair(&cavities, "all"), {&tunnels, "none"}}) {
    const CarvedSystem system(carvedGrid(Shape::Hexahedron, 6, tagOf), 2, walls);
    EXPECT_FALSE(tubesOf(*system.input.cochains, system.input.system->constrained())) << walls;
  }
}

}  // namespace KForm::Testing
