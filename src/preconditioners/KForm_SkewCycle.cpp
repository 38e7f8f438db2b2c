#include "preconditioners/KForm_SkewCycle.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/direct/KForm_SkewInverse.hpp"
#include "smoothing/point/KForm_SkewSweeps.hpp"

namespace KForm::Details {
namespace {

/// Improves one vector x as a solution of A x = b.
using Improvement = std::function<void(const MultiVector& b, MultiVector& x)>;

/// Overwrites x with an approximation of A^-1 b.
using Approximation = FunctionOperator::Function;

SystemPtr withSkewPart(const System& H, const Matrix& W) {
  return std::make_shared<System>(add(H.matrix(), W), H.unknowns(), H.roles(), H.energies());
}

Approximation inTurn(std::vector<Improvement> steps) {
  return [steps = std::move(steps)](const MultiVector& b, MultiVector& x) {
    x.putScalar(0);
    for (const Improvement& step : steps) step(b, x);
  };
}

Improvement bySweeps(const SmootherPtr& sweeps) {
  return [sweeps](const MultiVector& b, MultiVector& x) { sweeps->smooth(b, x, Pass::After, false); };
}

/// x += S (b - A x), with a smoother S of A's symmetric part.
Improvement bySymmetricPart(const SystemPtr& A, const SmootherPtr& S, Pass pass) {
  const auto residual = std::make_shared<Column>(A->unknowns());
  const auto change = std::make_shared<Column>(A->unknowns());
  return [=](const MultiVector& b, MultiVector& x) {
    A->residual(b, x, *residual);
    S->smooth(*residual, *change, pass, true);
    x.update(1, *change, 1);
  };
}

/// x += P coarse(P^T (b - A x)), on the coarse unknowns whose flag is 1.
Improvement byCoarseLevel(const SystemPtr& A, const TransferPtr& P, const Approximation& coarse,
                          const Array<const double>& flags) {
  const auto residual = std::make_shared<Column>(A->unknowns());
  const auto rightSide = std::make_shared<Column>(P->coarseUnknowns());
  const auto solution = std::make_shared<Column>(P->coarseUnknowns());
  const auto mask = std::make_shared<Column>(columnOf(P->coarseUnknowns(), flags));
  return [=](const MultiVector& b, MultiVector& x) {
    A->residual(b, x, *residual);
    P->restrictTo(*residual, *solution, 1);
    rightSide->elementWiseMultiply(1, *mask, *solution, 0);
    coarse(*rightSide, *solution);
    P->prolong(*solution, x, 1, 1);
  };
}

std::vector<Improvement> coarseCorrections(const SystemPtr& A, const TransferPtr& P,
                                           const Approximation& coarse) {
  const auto flags = filled("flags", localSize(*P->coarseUnknowns()), 1.0);
  if (P->lanes() == A->lanes()) return {byCoarseLevel(A, P, coarse, flags)};
  const auto isPotential = filled("flags", flags.size(), 1.0);
  Kernels::scaleFirstLanes(isPotential, P->lanes(), P->roles().vectors, 0);
  Vectors::update(-1, isPotential, 1, flags);
  const Improvement potentials = byCoarseLevel(A, P, coarse, isPotential);
  return {potentials, byCoarseLevel(A, P, coarse, flags), potentials};
}

Approximation coarsestSolve(const SystemPtr& A, const SmootherPtr& ofSymmetricPart) {
  constexpr int maxDenseRows = 1000;
  if (globalSize(*A->matrix().rows) > maxDenseRows)
    return inTurn({bySymmetricPart(A, ofSymmetricPart, Pass::After)});
  return [inverse = skewInverse(*A)](const MultiVector& b, MultiVector& x) { inverse->apply(b, x); };
}

/// The cycle from the given level down, whose matrix is H + W.
Approximation skewCycleFrom(std::size_t number, const Hierarchy& hierarchy, int degree, const System& H,
                            const Matrix& W) {
  const SystemPtr A = withSkewPart(H, W);
  if (number == hierarchy.levels.size()) return coarsestSolve(A, hierarchy.coarsest);
  const CycleLevel& level = hierarchy.levels[number];
  const SystemPtr coarse = coarseSystem(H, *level.transfer, std::nullopt);
  const Matrix coarseSkew = galerkinProduct(level.transfer->matrix(), W);
  Kernels::switchOff(coarseSkew.local, coarseSkew.columns->extended(coarse->diagonal(), coarse->lanes()));
  auto steps =
      coarseCorrections(A, level.transfer, skewCycleFrom(number + 1, hierarchy, degree, *coarse, coarseSkew));
  // Points suffice on nodes, and on edges whose gradients have a lane below.
  const bool takesPoints = degree == 0 || H.lanes() > 1 || (degree == 1 && coarse->lanes() > 1);
  const SmootherPtr sweeps = takesPoints ? skewSweeps(A, W) : nullptr;
  steps.insert(steps.begin(), sweeps ? bySweeps(sweeps) : bySymmetricPart(A, level.before, Pass::Before));
  steps.push_back(sweeps ? bySweeps(sweeps) : bySymmetricPart(A, level.after, Pass::After));
  return inTurn(steps);
}

OperatorPtr skewCycle(const Hierarchy& hierarchy, int degree, const System& H, const Matrix& W) {
  const Approximation cycle = skewCycleFrom(0, hierarchy, degree, H, W);
  return std::make_shared<FunctionOperator>(H.unknowns(), [cycle](const MultiVector& B, MultiVector& X) {
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) cycle(*B.getVector(j), *X.getVectorNonConst(j));
  });
}

/// Random values, scaled so that each unknown has about the same energy.
Column probeFor(const System& H) {
  const auto scales = allocate<double>("scales", H.diagonal().size());
  Kernels::inverseRoots(H.diagonal(), scales);
  return columnOf(H.unknowns(), Vectors::products(scales, randomValues(*H.matrix().rows)));
}

/// Whether the spectral radius of C W is below 1, by the power method. C W is skew in the inner product of
/// C^-1, in which x = C r has the squared norm r . x.
bool isSmallBeside(const Matrix& W, const System& H, const Operator& C) {
  constexpr int steps = 5;
  Column x = probeFor(H);
  double growth = 0;
  for (int step = 0; step < steps; ++step) {
    const Column r = columnOf(H.unknowns(), times(W, valuesOf(x)));
    C.apply(r, x);
    growth = std::abs(r.dot(x));
    if (!std::isnormal(growth)) break;
    x.scale(1 / std::sqrt(growth));
  }
  return growth < 1;
}

/// The residual of A x = b after a few steps of GCR, which is GMRES in its shortest form.
double residualAfterTrial(const System& A, const Operator& M, const Column& b) {
  constexpr int steps = 12;
  Column residual(b, Teuchos::Copy);
  Column direction(A.unknowns());
  std::vector<Column> images;
  for (int step = 0; step < steps; ++step) {
    Column image(A.unknowns());
    M.apply(residual, direction);
    A.apply(direction, image, 1, 0);
    for (const Column& earlier : images) image.update(-earlier.dot(image), earlier, 1);
    const double norm = image.norm2();
    if (!std::isnormal(norm)) break;
    image.scale(1 / norm);
    residual.update(-image.dot(residual), image, 1);
    images.push_back(image);
  }
  return residual.norm2();
}

}  // namespace

OperatorPtr cycleWithSkewPart(const Input& input, const std::shared_ptr<const Multigrid>& C) {
  const System& H = *input.system;
  const Matrix& W = input.skew.value();
  if (!C->hierarchy().coarsest || isSmallBeside(W, H, *C)) return C;
  OperatorPtr skew = skewCycle(C->hierarchy(), input.cochains->degree, H, W);
  const SystemPtr A = withSkewPart(H, W);
  Column b(H.unknowns());
  A->apply(probeFor(H), b, 1, 0);
  const double ofSkewCycle = residualAfterTrial(*A, *skew, b);
  return ofSkewCycle <= residualAfterTrial(*A, *C, b) ? skew : C;
}

OperatorPtr transposedSkewCycle(const Input& input, const std::shared_ptr<const Multigrid>& C) {
  const auto apply = [C, degree = input.cochains->degree, H = input.system, W = input.skew.value(),
                      cycle = std::make_shared<OperatorPtr>()](const MultiVector& B, MultiVector& X) {
    if (!*cycle) *cycle = skewCycle(C->hierarchy(), degree, *H, scaled(W, -1));
    (*cycle)->apply(B, X);
  };
  return std::make_shared<FunctionOperator>(input.system->unknowns(), apply);
}

}  // namespace KForm::Details
