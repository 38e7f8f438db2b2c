// KForm in the place of MFEM's HypreAMS, at any order. Build it as an MFEM program, and link KForm::Hypre.
// Usage: mfem MESH ORDER [REFINEMENTS]

#include <KForm_Mfem.hpp>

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
  KForm::MfemSolver kform(A, &edges);
  solve("KForm", A, kform, b);
}
