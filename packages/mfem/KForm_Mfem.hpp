#pragma once

/// \file
/// KForm in the place of MFEM's HypreAMS and HypreADS. Link KForm::Hypre and a parallel MFEM on the same
/// hypre.

#include <memory>
#include <mfem.hpp>

#include "KForm_Hypre.h"

namespace KForm {

/// One cycle for a system on Nedelec or Raviart-Thomas elements of any one order, in two or three dimensions.
/// After static condensation, give it the form's SCParFESpace(). The space may go once this is constructed.
class MfemSolver : public mfem::HypreSolver {
 public:
  /// The matrix comes with SetOperator.
  explicit MfemSolver(mfem::ParFiniteElementSpace* space) {
    kform_solver made = nullptr;
    check(kform_create(space->GetComm(), &made));
    handle_.reset(made);
    describe(*space);
  }

  MfemSolver(const mfem::HypreParMatrix& matrix, mfem::ParFiniteElementSpace* space) : MfemSolver(space) {
    MfemSolver::SetOperator(matrix);
  }

  /// Takes an mfem::HypreParMatrix on the same space. If it has the last one's pattern, the set-up is a
  /// recompute.
  void SetOperator(const mfem::Operator& op) override {
    const auto* const matrix = dynamic_cast<const mfem::HypreParMatrix*>(&op);
    MFEM_VERIFY(matrix != nullptr, "KForm needs the operator's entries. Give it an mfem::HypreParMatrix.");
    A = matrix;
    height = A->Height();
    width = A->Width();
    setup_called = 0;
    // The base class makes these anew, on the new matrix's partition.
    for (mfem::HypreParVector** vector : {&B, &X}) {
      delete *vector;
      *vector = nullptr;
    }
    for (auto* memory : {&auxB, &auxX}) {
      memory->Delete();
      memory->Reset();
    }
  }

  /// For kform_set_parameter, kform_get_summary and the other calls of KForm.h. This object destroys it.
  kform_solver GetHandle() const { return handle_.get(); }

  operator HYPRE_Solver() const override { return kform_hypre_solver(handle_.get()); }

  /// MFEM's Krylov solvers ignore what this function returns, so the function itself follows SetErrorMode.
  HYPRE_PtrToParSolverFcn SetupFcn() const override {
    return error_mode == ABORT_HYPRE_ERRORS ? setUpOrAbort : kform_hypre_setup;
  }
  HYPRE_PtrToParSolverFcn SolveFcn() const override { return kform_hypre_solve; }

 private:
  using Space = mfem::ParFiniteElementSpace;

  struct Destroy {
    void operator()(kform_solver solver) const { kform_destroy(&solver); }
  };

  static void check(kform_status status) {
    MFEM_VERIFY(status == KFORM_SUCCESS, "KForm: " << kform_message());
  }

  static HYPRE_Int setUpOrAbort(HYPRE_Solver solver, HYPRE_ParCSRMatrix matrix, HYPRE_ParVector b,
                                HYPRE_ParVector x) {
    const HYPRE_Int error = kform_hypre_setup(solver, matrix, b, x);
    MFEM_VERIFY(error == 0, "KForm: " << kform_message());
    return error;
  }

  template <class Collection>
  static bool has(const Space& space) {
    return dynamic_cast<const Collection*>(space.FEColl()) != nullptr;
  }

  /// Whether the space lives on the cells' boundaries alone.
  static bool isTrace(const Space& space) {
    return has<mfem::ND_Trace_FECollection>(space) || has<mfem::RT_Trace_FECollection>(space);
  }

  void describe(Space& space) {
    mfem::ParMesh* const mesh = space.GetParMesh();
    const int dimension = mesh->Dimension();
    const bool isNedelec = has<mfem::ND_FECollection>(space);
    MFEM_VERIFY((isNedelec || has<mfem::RT_FECollection>(space)) && dimension > 1 && space.GetVDim() == 1 &&
                    !space.IsVariableOrder(),
                "KForm cannot take this space of "
                    << space.FEColl()->Name()
                    << " elements. Give it one field of "
                       "Nedelec or Raviart-Thomas elements of one order, in two or three dimensions.");
    // The degree of the Lagrange elements in the space's complex. A collection on a line reports one less.
    const int degree = space.FEColl()->GetOrder() + (isNedelec && isTrace(space) && dimension == 2 ? 1 : 0);
    if (isNedelec) {
      describeEdges<mfem::GradientInterpolator>(space, degree);
    } else if (dimension == 3) {
      describeFaces(space, degree);
    } else if (isTrace(space)) {
      // In a plane, the normal traces of a field are the tangential ones of that field turned by a right
      // angle.
      const mfem::ND_Trace_FECollection tangential(degree, dimension);
      Space edges(mesh, &tangential);
      describeEdges<mfem::GradientInterpolator>(edges, degree);
    } else {
      describeEdges<mfem::CurlInterpolator>(space, degree);
    }
  }

  /// `Derivative` maps Lagrange elements into the null space of the stiffness.
  template <class Derivative>
  void describeEdges(Space& edges, int degree) {
    mfem::ParMesh* const mesh = edges.GetParMesh();
    const mfem::H1_FECollection inCells(degree, mesh->Dimension());
    const mfem::H1_Trace_FECollection onFaces(degree, mesh->Dimension());
    const mfem::H1_FECollection* const lagrange = isTrace(edges) ? &onFaces : &inCells;
    Space nodes(mesh, lagrange);
    Space vectors(mesh, lagrange, mesh->SpaceDimension(), mfem::Ordering::byVDIM);
    setMatrix<Derivative>("High-order gradient", nodes, edges);
    setMatrix<mfem::IdentityInterpolator>("Interpolation", vectors, edges);
  }

  /// The complex of the lowest order, and how its faces lie in the given space.
  void describeFaces(Space& faces, int degree) {
    mfem::ParMesh* const mesh = faces.GetParMesh();
    const mfem::H1_FECollection lagrange(1, 3);
    const mfem::ND_FECollection nedelec(1, 3);
    const mfem::RT_FECollection inCells(0, 3);
    const mfem::RT_Trace_FECollection onFaces(0, 3);
    Space nodes(mesh, &lagrange);
    Space edges(mesh, &nedelec);
    Space lowest(mesh, &inCells);
    setMatrix<mfem::GradientInterpolator>("D0", nodes, edges);
    setMatrix<mfem::CurlInterpolator>("D1", edges, lowest);
    Space vectors(mesh, &lagrange, 3, mfem::Ordering::byVDIM);
    setCoordinates(vectors);
    if (degree == 1) return;
    // The lowest order has the same unknowns as its traces.
    Space traces(mesh, &onFaces);
    setMatrix<mfem::IdentityInterpolator>("Embedding", isTrace(faces) ? traces : lowest, faces);
  }

  /// The mesh's own vertices would not do, since they include the hanging ones and those of other ranks.
  void setCoordinates(Space& vectors) {
    mfem::VectorFunctionCoefficient position(3,
                                             [](const mfem::Vector& at, mfem::Vector& value) { value = at; });
    mfem::ParGridFunction field(&vectors);
    field.ProjectCoefficient(position);
    mfem::Vector table;
    field.GetTrueDofs(table);
    check(kform_set_table(handle_.get(), "Coordinates", table.Size() / 3, 3, table.HostRead()));
  }

  template <class Interpolator>
  void setMatrix(const char* name, Space& from, Space& to) {
    mfem::ParDiscreteLinearOperator map(&from, &to);
    if (isTrace(to)) {
      map.AddTraceFaceInterpolator(new Interpolator);
    } else {
      map.AddDomainInterpolator(new Interpolator);
    }
    map.Assemble();
    map.Finalize();
    const std::unique_ptr<mfem::HypreParMatrix> matrix(map.ParallelAssemble());
    check(kform_hypre_set_matrix(handle_.get(), name, *matrix));
  }

  std::unique_ptr<kform_solver_s, Destroy> handle_;
};

}  // namespace KForm
