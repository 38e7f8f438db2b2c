// KForm::MfemSolver under MFEM's solvers, with HypreAMS and HypreADS as the independent answer.

#include <gtest/gtest.h>

#include <KForm_Mfem.hpp>

namespace KForm::Testing {
namespace {

enum class Cells { Triangles, Squares, Tetrahedra, Cubes };
enum class Field { Curl, Div };

struct Case {
  Cells cells;
  int side;
  Field field;
  int degree;  ///< 1 for the lowest order.
  bool isCondensed = false;
};

mfem::Mesh unitBox(Cells cells, int n) {
  using mfem::Element;
  if (cells == Cells::Triangles || cells == Cells::Squares)
    return mfem::Mesh::MakeCartesian2D(n, n,
                                       cells == Cells::Squares ? Element::QUADRILATERAL : Element::TRIANGLE);
  return mfem::Mesh::MakeCartesian3D(n, n, n,
                                     cells == Cells::Cubes ? Element::HEXAHEDRON : Element::TETRAHEDRON);
}

std::unique_ptr<mfem::FiniteElementCollection> elementsOf(const Case& given, int dimension) {
  if (given.field == Field::Curl) return std::make_unique<mfem::ND_FECollection>(given.degree, dimension);
  return std::make_unique<mfem::RT_FECollection>(given.degree - 1, dimension);
}

/// Stiffness plus mass, with an essential boundary.
struct Problem {
  mfem::ParMesh mesh;
  std::unique_ptr<mfem::FiniteElementCollection> elements;
  mfem::ParFiniteElementSpace whole;
  mfem::ConstantCoefficient mass;
  mfem::ParBilinearForm form;
  mfem::HypreParMatrix A;
  mfem::Vector b;

  explicit Problem(const Case& given, double massValue = 1)
      : Problem(given, unitBox(given.cells, given.side), massValue) {}

  Problem(const Case& given, mfem::Mesh serial, double massValue = 1)
      : mesh(MPI_COMM_WORLD, serial),
        elements(elementsOf(given, mesh.Dimension())),
        whole(&mesh, elements.get()),
        mass(massValue),
        form(&whole) {
    if (given.field == Field::Curl) {
      form.AddDomainIntegrator(new mfem::CurlCurlIntegrator);
    } else {
      form.AddDomainIntegrator(new mfem::DivDivIntegrator);
    }
    form.AddDomainIntegrator(new mfem::VectorFEMassIntegrator(mass));
    if (given.isCondensed) form.EnableStaticCondensation();
    EXPECT_EQ(form.StaticCondensationIsEnabled(), given.isCondensed);
    form.Assemble();
    mfem::Array<int> walls;
    whole.GetBoundaryTrueDofs(walls);
    form.FormSystemMatrix(walls, A);
    mfem::Vector x(A.Height());
    x.Randomize(1 + mfem::Mpi::WorldRank());
    b.SetSize(x.Size());
    A.Mult(x, b);
  }

  mfem::ParFiniteElementSpace* space() {
    return form.StaticCondensationIsEnabled() ? form.SCParFESpace() : &whole;
  }

  double relativeResidual(const mfem::Vector& x) const {
    mfem::Vector r(b);
    A.Mult(-1, x, 1, r);
    return std::sqrt(mfem::InnerProduct(MPI_COMM_WORLD, r, r) / mfem::InnerProduct(MPI_COMM_WORLD, b, b));
  }

  mfem::Vector zero() const {
    mfem::Vector x(b.Size());
    x = 0.0;
    return x;
  }

  int iterationsOf(mfem::HyprePCG& cg) const {
    cg.SetTol(1e-9);
    cg.SetMaxIter(200);
    cg.SetResidualConvergenceOptions();
    mfem::Vector x = zero();
    cg.Mult(b, x);
    EXPECT_LT(relativeResidual(x), 1e-8);
    int iterations = 0;
    cg.GetNumIterations(iterations);
    return iterations;
  }

  int iterationsWith(mfem::HypreSolver& preconditioner) const {
    mfem::HyprePCG cg(A);
    cg.SetPreconditioner(preconditioner);
    return iterationsOf(cg);
  }

  int iterationsWithHypre() {
    if (mesh.Dimension() == 3 && elements->GetContType() == mfem::FiniteElementCollection::NORMAL) {
      mfem::HypreADS ads(A, space());
      ads.SetPrintLevel(0);
      return iterationsWith(ads);
    }
    mfem::HypreAMS ams(A, space());
    ams.SetPrintLevel(0);
    return iterationsWith(ams);
  }
};

kform_summary summaryOf(const MfemSolver& solver) {
  const kform_summary* summary = nullptr;
  EXPECT_EQ(kform_get_summary(solver.GetHandle(), &summary), KFORM_SUCCESS);
  return summary == nullptr ? kform_summary() : *summary;
}

/// hypre's cycle is the stronger one at the lowest order. Wrong inputs would leave little more than a
/// smoother.
constexpr int spareIterations = 8;

void expectToKeepUpWithHypre(Problem&& problem) {
  MfemSolver solver(problem.A, problem.space());
  const int iterations = problem.iterationsWith(solver);
  EXPECT_LE(iterations, problem.iterationsWithHypre() + spareIterations) << problem.space()->FEColl()->Name();
  EXPECT_GT(summaryOf(solver).levels, 1);
  EXPECT_STREQ(summaryOf(solver).method, "auto");
}

}  // namespace

TEST(Mfem, StandsInForAmsOnEdges) {
  expectToKeepUpWithHypre(Problem({Cells::Tetrahedra, 6, Field::Curl, 1}));
  expectToKeepUpWithHypre(Problem({Cells::Cubes, 3, Field::Curl, 3}));
  expectToKeepUpWithHypre(Problem({Cells::Triangles, 16, Field::Curl, 2}));
}

TEST(Mfem, StandsInForAmsOnPlaneFluxes) {
  expectToKeepUpWithHypre(Problem({Cells::Triangles, 24, Field::Div, 1}));
  expectToKeepUpWithHypre(Problem({Cells::Squares, 12, Field::Div, 3}));
}

TEST(Mfem, StandsInForAdsOnFaces) {
  expectToKeepUpWithHypre(Problem({Cells::Cubes, 8, Field::Div, 1}));
  expectToKeepUpWithHypre(Problem({Cells::Tetrahedra, 4, Field::Div, 2}));
  expectToKeepUpWithHypre(Problem({Cells::Cubes, 3, Field::Div, 3}));
}

TEST(Mfem, TakesCondensedSystems) {
  for (const Field field : {Field::Curl, Field::Div}) {
    expectToKeepUpWithHypre(Problem({Cells::Cubes, 4, field, 2, true}));
    expectToKeepUpWithHypre(Problem({Cells::Tetrahedra, 3, field, 3, true}));
    expectToKeepUpWithHypre(Problem({Cells::Triangles, 16, field, 2, true}));
    expectToKeepUpWithHypre(Problem({Cells::Squares, 12, field, 3, true}));
  }
}

TEST(Mfem, TakesHangingNodesOnCurvedCells) {
  for (const Field field : {Field::Curl, Field::Div}) {
    for (const int degree : {1, 2}) {
      mfem::Mesh mesh = unitBox(Cells::Cubes, degree == 1 ? 6 : 3);
      mesh.EnsureNCMesh();
      mfem::Array<int> everyFifth;
      for (int cell = 0; cell < mesh.GetNE(); cell += 5) everyFifth.Append(cell);
      mesh.GeneralRefinement(everyFifth);
      mesh.SetCurvature(2);
      mesh.Transform([](const mfem::Vector& at, mfem::Vector& to) {
        to = at;
        to[0] += 0.3 * at[1] * at[1];
      });
      expectToKeepUpWithHypre(Problem({Cells::Cubes, 0, field, degree}, std::move(mesh)));
    }
  }
}

TEST(Mfem, TakesPeriodicMeshes) {
  for (const Field field : {Field::Curl, Field::Div}) {
    const mfem::Mesh box = unitBox(Cells::Cubes, 5);
    const std::vector<mfem::Vector> shifts = {mfem::Vector({1.0, 0.0, 0.0})};
    expectToKeepUpWithHypre(Problem({Cells::Cubes, 0, field, 2},
                                    mfem::Mesh::MakePeriodic(box, box.CreatePeriodicVertexMapping(shifts))));
  }
}

TEST(Mfem, AKrylovSolverHandsOnEachOfItsOperators) {
  const Case given = {Cells::Tetrahedra, 6, Field::Curl, 1};
  auto first = std::make_unique<Problem>(given, 1e4);
  Problem second(given, 1e-2);
  MfemSolver solver(first->space());
  mfem::HyprePCG cg(MPI_COMM_WORLD);
  cg.SetPreconditioner(solver);
  cg.SetOperator(first->A);
  first->iterationsOf(cg);
  first.reset();
  cg.SetOperator(second.A);
  EXPECT_LE(second.iterationsOf(cg), second.iterationsWithHypre() + spareIterations);
  EXPECT_EQ(summaryOf(solver).recomputes, 1);
}

TEST(Mfem, ServesMfemsOwnCgAndIteratesByItself) {
  Problem problem({Cells::Tetrahedra, 6, Field::Curl, 1});
  MfemSolver solver(problem.space());
  mfem::CGSolver cg(MPI_COMM_WORLD);
  cg.SetRelTol(1e-10);
  cg.SetMaxIter(problem.iterationsWithHypre() + spareIterations);
  cg.SetPreconditioner(solver);
  cg.SetOperator(problem.A);
  mfem::Vector x = problem.zero();
  cg.Mult(problem.b, x);
  EXPECT_LT(problem.relativeResidual(x), 1e-8);

  solver.Mult(problem.b, x);
  const double afterOneCycle = problem.relativeResidual(x);
  solver.iterative_mode = true;
  for (int cycle = 0; cycle < 10; ++cycle) solver.Mult(problem.b, x);
  EXPECT_LT(problem.relativeResidual(x), afterOneCycle / 100);
}

#ifdef MFEM_USE_EXCEPTIONS
TEST(Mfem, MistakesAreMfemsErrors) {
  const auto messageOf = [](const auto& call) -> std::string {
    try {
      call();
    } catch (const mfem::ErrorException& error) {
      return error.what();
    }
    return "";
  };
  using testing::IsSubstring;
  Problem problem({Cells::Cubes, 3, Field::Curl, 1});
  const mfem::H1_FECollection lagrange(1, 3);
  mfem::ParFiniteElementSpace nodes(&problem.mesh, &lagrange);
  EXPECT_PRED_FORMAT2(IsSubstring, "Give it one field", messageOf([&] { const MfemSolver solver(&nodes); }));
  MfemSolver solver(problem.space());
  EXPECT_PRED_FORMAT2(IsSubstring, "HypreParMatrix",
                      messageOf([&] { solver.SetOperator(mfem::IdentityOperator(1)); }));
  const Problem other({Cells::Cubes, 4, Field::Curl, 1});
  EXPECT_PRED_FORMAT2(IsSubstring, "rows but A has", messageOf([&] { other.iterationsWith(solver); }));
  HYPRE_ClearAllErrors();
}
#endif

}  // namespace KForm::Testing

int main(int argc, char** argv) {
  mfem::Mpi::Init(argc, argv);
  mfem::Hypre::Init();
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
