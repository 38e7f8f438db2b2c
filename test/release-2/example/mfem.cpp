// KForm in the place of MFEM's HypreAMS, at any order. Build it as an MFEM program, and link KForm::Hypre.
// Usage: mfem MESH ORDER [REFINEMENTS]

#include <KForm_Hypre.h>

#include <mfem.hpp>

class KFormSolver : public mfem::HypreSolver {
 public:
  KFormSolver(const mfem::HypreParMatrix& A, mfem::ParFiniteElementSpace& edges) : HypreSolver(&A) {
    mfem::ParMesh* mesh = edges.GetParMesh();
    mfem::H1_FECollection lagrange(edges.GetMaxElementOrder(), mesh->Dimension());
    mfem::ParFiniteElementSpace nodes(mesh, &lagrange);
    mfem::ParFiniteElementSpace vectors(mesh, &lagrange, mesh->SpaceDimension(), mfem::Ordering::byVDIM);
    MFEM_VERIFY(kform_create(edges.GetComm(), &solver_) == KFORM_SUCCESS, kform_message());
    set("High-order gradient", new mfem::GradientInterpolator, nodes, edges);
    set("Interpolation", new mfem::IdentityInterpolator, vectors, edges);
  }
  ~KFormSolver() override { kform_destroy(&solver_); }

  operator HYPRE_Solver() const override { return reinterpret_cast<HYPRE_Solver>(solver_); }
  HYPRE_PtrToParSolverFcn SetupFcn() const override { return kform_hypre_setup; }
  HYPRE_PtrToParSolverFcn SolveFcn() const override { return kform_hypre_solve; }

 private:
  void set(const char* name, mfem::DiscreteInterpolator* kind, mfem::ParFiniteElementSpace& from,
           mfem::ParFiniteElementSpace& to) {
    mfem::ParDiscreteLinearOperator map(&from, &to);
    map.AddDomainInterpolator(kind);
    map.Assemble();
    map.Finalize();
    const std::unique_ptr<mfem::HypreParMatrix> matrix(map.ParallelAssemble());
    MFEM_VERIFY(kform_hypre_set_matrix(solver_, name, *matrix) == KFORM_SUCCESS, kform_message());
  }

  kform_solver solver_ = nullptr;
};

namespace {

void solve(const char* name, const mfem::HypreParMatrix& A, mfem::HypreSolver& preconditioner,
           const mfem::Vector& b) {
  mfem::Vector x(b.Size());
  x = 0.0;
  mfem::HyprePCG cg(A);
  cg.SetTol(1e-8);
  cg.SetMaxIter(1000);
  cg.SetResidualConvergenceOptions();
  cg.SetPreconditioner(preconditioner);
  const double start = MPI_Wtime();
  cg.Mult(b, x);
  const double seconds = MPI_Wtime() - start;
  int iterations = 0;
  cg.GetNumIterations(iterations);
  const double energy = mfem::InnerProduct(A.GetComm(), b, x);
  if (mfem::Mpi::Root())
    std::cout << name << ": " << iterations << " iterations, " << seconds << " s, energy " << energy << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  mfem::Mpi::Init(argc, argv);
  mfem::Hypre::Init();
  MFEM_VERIFY(argc > 2, "Usage: mfem MESH ORDER [REFINEMENTS]");
  mfem::Mesh whole(argv[1]);
  for (int r = 0; argc > 3 && r < std::atoi(argv[3]); ++r) whole.UniformRefinement();
  mfem::ParMesh mesh(MPI_COMM_WORLD, whole);
  mfem::ND_FECollection nedelec(std::atoi(argv[2]), mesh.Dimension());
  mfem::ParFiniteElementSpace edges(&mesh, &nedelec);

  mfem::ParBilinearForm form(&edges);
  form.AddDomainIntegrator(new mfem::CurlCurlIntegrator);
  form.AddDomainIntegrator(new mfem::VectorFEMassIntegrator);
  form.Assemble();
  mfem::VectorFunctionCoefficient current(mesh.SpaceDimension(), [](const mfem::Vector& at, mfem::Vector& j) {
    for (int axis = 0; axis < j.Size(); ++axis) j[axis] = std::cos(at[(axis + 1) % j.Size()]);
  });
  mfem::ParLinearForm load(&edges);
  load.AddDomainIntegrator(new mfem::VectorFEDomainLFIntegrator(current));
  load.Assemble();

  mfem::Array<int> walls;
  edges.GetBoundaryTrueDofs(walls);
  mfem::ParGridFunction field(&edges);
  field = 0.0;
  mfem::HypreParMatrix A;
  mfem::Vector x;
  mfem::Vector b;
  form.FormLinearSystem(walls, field, load, A, x, b);

  mfem::HypreAMS ams(A, &edges);
  ams.SetPrintLevel(0);
  solve("AMS", A, ams, b);
  KFormSolver kform(A, edges);
  solve("KForm", A, kform, b);
}
