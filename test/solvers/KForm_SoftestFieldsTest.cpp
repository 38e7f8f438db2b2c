#include <gtest/gtest.h>

#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "solvers/stop/KForm_SoftestFields.hpp"
#include "support/KForm_CarvedGrids.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

Input inputOn(const Mesh& mesh, const MeshSystem& system) {
  const Problem problem = distribute(meshProblem(mesh, system), world());
  return inputOf(problem.A, problem.parameters());
}

/// The condition that softestDerivative finds, over the largest of a single potential.
double hiddenFactorOf(double flatness, const char* system) {
  Mesh mesh = unitGrid(Shape::Hexahedron, 6);
  for (Point& point : mesh.points) point[2] /= flatness;
  const Input input = inputOn(mesh, {"", system, {}, {"1e-2"}, {"none"}});
  const System& A = *input.system;
  const int degree = input.cochains->degree;
  const Matrix D = allPotentials(input.cochains->derivatives[degree - 1], A.constrained(), degree);
  const SystemPtr energies = coarseSystem(A, D);
  return softestDerivative(A, D, *energies, massOfRows(A, D)) /
         maxOverRanks(*world(), energies->energies().findings.condition);
}

}  // namespace

TEST(SoftestFields, InFlatCellsAreSofterThanAnySinglePotential) {
  for (const char* system : {"curl-curl", "grad-div"}) EXPECT_LE(hiddenFactorOf(1, system), 4) << system;
  EXPECT_GE(hiddenFactorOf(100, "curl-curl"), 100 * 100 / 10);
}

TEST(SoftestFields, OfNodesShowALayerOfOneCell) {
  const Mesh mesh = carvedGrid(Shape::Quadrilateral, 9, [](const Box& box) { return box[0] == 4 ? 2 : 1; });
  const auto with = [&](const char* layer) {
    return softestPart(*inputOn(mesh, {"", "div-grad", {"1", layer}, {"0"}, {"none"}}).system);
  };
  EXPECT_LE(with("2=1"), 10);
  EXPECT_GE(with("2=1e-8"), 1e8);
}

TEST(SoftestFields, OfEdgesShowAGapOfOneCell) {
  const Mesh mesh = carvedGrid(Shape::Hexahedron, 5, [](const Box& box) { return box[0] == 2 ? 2 : 1; });
  const auto with = [&](const char* gap) {
    const Input input = inputOn(mesh, {"", "curl-curl", {}, {"1", gap}, {"none"}});
    const Matrix& D = input.cochains->derivatives[0];
    return softestUnknown(*input.system, D, massOfRows(*input.system, D), 100);
  };
  EXPECT_EQ(with("2=1"), 0);
  EXPECT_GE(with("2=1e-8"), 1e8);
}

TEST(SoftestFields, CountOnlyWhereTheMassActs) {
  const Mesh mesh = carvedGrid(Shape::Hexahedron, 5, [](const Box& box) {
    return box == Box{2, 2, 2} ? 2 : 1;
  });
  const Input input = inputOn(mesh, {"", "curl-curl", {}, {"0", "2=1e-6"}});
  const Matrix D = allPotentials(input.cochains->derivatives[0], input.system->constrained(), 1);
  const auto flags = Kernels::signs(massOfRows(*input.system, D));
  EXPECT_EQ(totalOverRanks(*world(), Vectors::dot(flags, flags)), 12);
}

}  // namespace KForm::Testing
