// hypre's AMS for edges and ADS for faces, under hypre's own CG or, for a complex system, KForm's COCG or
// GMRES. And KForm's adapter under that CG.

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <numeric>

#include "KForm_Contenders.hpp"
#include "KForm_Hypre.h"
#include "KForm_PlainInput.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_RealForm.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_FieldKernels.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {
namespace {

/// A rank's indices in hypre's numbering, which is KForm's contiguous one.
struct HypreRange {
  HYPRE_BigInt first = 0;
  HYPRE_BigInt last = -1;

  explicit HypreRange(const Map& map) {
    const int size = localSize(map);
    int end = 0;
    MPI_Scan(&size, &end, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    first = end - size;
    last = end - 1;
  }

  std::vector<HYPRE_BigInt> indices() const {
    std::vector<HYPRE_BigInt> all(last - first + 1);
    std::iota(all.begin(), all.end(), first);
    return all;
  }
};

class HypreMatrix {
 public:
  explicit HypreMatrix(const CrsMatrix& matrix) {
    const HypreRange rows(*matrix.getRowMap());
    const HypreRange columns(*matrix.getDomainMap());
    const PlainRows entries(matrix);
    std::vector<HYPRE_Int> lengths(entries.offsets.size());
    std::adjacent_difference(entries.offsets.begin(), entries.offsets.end(), lengths.begin());
    lengths.erase(lengths.begin());
    const std::vector<HYPRE_BigInt> indices(entries.indices.begin(), entries.indices.end());
    HYPRE_IJMatrix handle = nullptr;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, rows.first, rows.last, columns.first, columns.last, &handle);
    owner_.reset(handle, HYPRE_IJMatrixDestroy);
    HYPRE_IJMatrixSetObjectType(handle, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(handle, lengths.data());
    HYPRE_IJMatrixInitialize(handle);
    HYPRE_IJMatrixSetValues(handle, entries.rows(), lengths.data(), rows.indices().data(), indices.data(),
                            entries.values.data());
    HYPRE_IJMatrixAssemble(handle);
    HYPRE_IJMatrixGetObject(handle, &object_);
  }

  HYPRE_ParCSRMatrix get() const { return static_cast<HYPRE_ParCSRMatrix>(object_); }

 private:
  std::shared_ptr<std::remove_pointer_t<HYPRE_IJMatrix>> owner_;
  void* object_ = nullptr;
};

class HypreVector {
 public:
  HypreVector(const MultiVector& vectors, std::size_t column) : range_(*vectors.getMap()) {
    const auto values = toHost(readColumn(vectors, column));
    HYPRE_IJVector handle = nullptr;
    HYPRE_IJVectorCreate(MPI_COMM_WORLD, range_.first, range_.last, &handle);
    owner_.reset(handle, HYPRE_IJVectorDestroy);
    HYPRE_IJVectorSetObjectType(handle, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(handle);
    HYPRE_IJVectorSetValues(handle, static_cast<int>(values.size()), range_.indices().data(), values.data());
    HYPRE_IJVectorAssemble(handle);
    HYPRE_IJVectorGetObject(handle, &object_);
  }

  HYPRE_ParVector get() const { return static_cast<HYPRE_ParVector>(object_); }

  // Without indices, hypre takes the rank's values in their order.
  void set(const Array<const double>& values) const {
    HYPRE_IJVectorSetValues(owner_.get(), static_cast<int>(values.size()), nullptr, values.data());
  }
  void copyTo(const Array<double>& values) const {
    HYPRE_IJVectorGetValues(owner_.get(), static_cast<int>(values.size()), nullptr, values.data());
  }

 private:
  HypreRange range_;
  std::shared_ptr<std::remove_pointer_t<HYPRE_IJVector>> owner_;
  void* object_ = nullptr;
};

struct HypreInput {
  HypreMatrix A;
  std::vector<HypreMatrix> derivatives;
  std::vector<HypreVector> axes;
  std::vector<HypreMatrix> interpolations = {};  ///< At a high order, in place of the axes.
};

// The inner BoomerAMGs: HMIS, l1 symmetric Gauss-Seidel, extended+i interpolation.
constexpr int coarsening = 10;
constexpr int relaxation = 8;
constexpr int interpolation = 6;
constexpr int entriesInRow = 4;
constexpr int l1GaussSeidel = 2;

using HypreSolver = std::unique_ptr<std::remove_pointer_t<HYPRE_Solver>, HYPRE_Int (*)(HYPRE_Solver)>;

HypreSolver createAms(const HypreInput& input, bool hasMass, const PeerSettings& settings) {
  const int aggressiveLevels = settings.at("aggressive");
  const double strength = settings.at("strength");
  HYPRE_Solver ams = nullptr;
  HYPRE_AMSCreate(&ams);
  HYPRE_AMSSetDiscreteGradient(ams, input.derivatives[0].get());
  if (const auto& parts = input.interpolations; parts.empty()) {
    HYPRE_AMSSetCoordinateVectors(ams, input.axes[0].get(), input.axes[1].get(), input.axes[2].get());
  } else {
    HYPRE_AMSSetInterpolations(ams, nullptr, parts[0].get(), parts[1].get(), parts[2].get());
  }
  if (!hasMass) HYPRE_AMSSetBetaPoissonMatrix(ams, nullptr);
  HYPRE_AMSSetCycleType(ams, settings.at("cycle"));
  HYPRE_AMSSetSmoothingOptions(ams, l1GaussSeidel, settings.at("sweeps"), 1, 1);
  HYPRE_AMSSetAlphaAMGOptions(ams, coarsening, aggressiveLevels, relaxation, strength, interpolation,
                              entriesInRow);
  HYPRE_AMSSetBetaAMGOptions(ams, coarsening, aggressiveLevels, relaxation, strength, interpolation,
                             entriesInRow);
  HYPRE_AMSSetAlphaAMGCoarseRelaxType(ams, relaxation);
  HYPRE_AMSSetBetaAMGCoarseRelaxType(ams, relaxation);
  HYPRE_AMSSetMaxIter(ams, 1);
  HYPRE_AMSSetTol(ams, 0);
  HYPRE_AMSSetPrintLevel(ams, 0);
  return {ams, HYPRE_AMSDestroy};
}

HypreSolver attachAms(HYPRE_Solver cg, const HypreInput& input, bool hasMass, const PeerSettings& settings) {
  HypreSolver ams = createAms(input, hasMass, settings);
  HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_AMSSolve, HYPRE_AMSSetup, ams.get());
  return ams;
}

HypreSolver attachAds(HYPRE_Solver cg, const HypreInput& input, const PeerSettings& settings) {
  const int aggressiveLevels = settings.at("aggressive");
  const double strength = settings.at("strength");
  HYPRE_Solver ads = nullptr;
  HYPRE_ADSCreate(&ads);
  HYPRE_ADSSetDiscreteGradient(ads, input.derivatives[0].get());
  HYPRE_ADSSetDiscreteCurl(ads, input.derivatives[1].get());
  HYPRE_ADSSetCoordinateVectors(ads, input.axes[0].get(), input.axes[1].get(), input.axes[2].get());
  HYPRE_ADSSetCycleType(ads, settings.at("cycle"));
  HYPRE_ADSSetSmoothingOptions(ads, l1GaussSeidel, settings.at("sweeps"), 1, 1);
  HYPRE_ADSSetAMSOptions(ads, settings.at("inner_cycle"), coarsening, aggressiveLevels, relaxation, strength,
                         interpolation, entriesInRow);
  HYPRE_ADSSetAMGOptions(ads, coarsening, aggressiveLevels, relaxation, strength, interpolation,
                         entriesInRow);
  HYPRE_ADSSetMaxIter(ads, 1);
  HYPRE_ADSSetTol(ads, 0);
  HYPRE_ADSSetPrintLevel(ads, 0);
  HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_ADSSolve, HYPRE_ADSSetup, ads);
  return {ads, HYPRE_ADSDestroy};
}

HypreSolver attachKForm(HYPRE_Solver cg, const HypreInput& input) {
  kform_solver solver = nullptr;
  expectSuccess(kform_create(MPI_COMM_WORLD, &solver));
  for (std::size_t k = 0; k < input.derivatives.size(); ++k)
    expectSuccess(kform_hypre_set_matrix(solver, text("D", k).c_str(), input.derivatives[k].get()));
  if (const auto& parts = input.interpolations; parts.empty()) {
    expectSuccess(kform_hypre_set_vectors(solver, "Coordinates", input.axes[0].get(), input.axes[1].get(),
                                          input.axes[2].get()));
  } else {
    expectSuccess(
        kform_hypre_set_interpolations(solver, nullptr, parts[0].get(), parts[1].get(), parts[2].get()));
  }
  auto* const handle = reinterpret_cast<HYPRE_Solver>(solver);
  HYPRE_ParCSRPCGSetPrecond(cg, kform_hypre_solve, kform_hypre_setup, handle);
  return {handle, [](HYPRE_Solver made) {
            auto* own = reinterpret_cast<kform_solver>(made);
            return static_cast<HYPRE_Int>(kform_destroy(&own));
          }};
}

HypreInput inputFor(const CrsMatrix& A, const Problem& problem) {
  static const int started = HYPRE_Init();
  static_cast<void>(started);
  HypreInput input{HypreMatrix(A), {}, {}};
  for (const auto& D : problem.derivatives) input.derivatives.emplace_back(*D);
  for (std::size_t axis = 0; axis < 3; ++axis) input.axes.emplace_back(*problem.coordinates, axis);
  return input;
}

}  // namespace

// AMS is set up on K + B, and applied to both parts.
Run prepareComplexHypre(const Problem& problem, const PeerSettings& settings) {
  const SystemPtr whole = squareSystem(defaultContext(), problem.A);
  const auto residuals = std::make_shared<Residuals>(whole, std::make_shared<PairedMatrix>(*whole));
  const SystemPtr real = splitRealForm(*squareSystem(defaultContext(), problem.forPreconditioner())).second;
  const HypreInput input = inputFor(*real->assembled(), problem);
  return [input, residuals, settings, map = real->unknowns()](const MultiVector& b, MultiVector& x) {
    const HypreVector given(MultiVector(map, 1), 0);
    const HypreVector result(MultiVector(map, 1), 0);
    Stopwatch stopwatch(*map->getComm());
    const HypreSolver ams = createAms(input, true, settings);
    HYPRE_AMSSetup(ams.get(), input.A.get(), given.get(), result.get());
    Timing timing;
    timing.setup = stopwatch.lap();
    const FunctionOperator cycles(b.getMap(), [&](const MultiVector& r, MultiVector& z) {
      for (const int part : {0, 1}) {
        const auto values = Kernels::laneOf(readColumn(r, 0), 2, part);
        given.set(values);
        HYPRE_ParVectorSetConstantValues(result.get(), 0);
        HYPRE_AMSSolve(ams.get(), input.A.get(), given.get(), result.get());
        result.copyTo(values);
        Kernels::setLane(writeColumn(z, 0), 2, part, values);
      }
    });
    timing.iterations = solve(*residuals, cycles, b, x, optionsForPeers(settings.at("krylov"))).iterations;
    timing.solve = stopwatch.lap();
    return timing;
  };
}

Run prepareHypre(const Problem& problem, const CaseData& data, const std::optional<PeerSettings>& settings) {
  HypreInput input = inputFor(*problem.A, problem);
  if (const auto& G = problem.highOrderGradient; !G.is_null()) {
    input.derivatives = {HypreMatrix(*G)};
    for (const auto& component : interpolationByAxes(problem, data.problem))
      input.interpolations.emplace_back(*component);
  }
  return [input, settings, hasMass = data.hasMass](const MultiVector& b, MultiVector& x) {
    const HypreVector rightSide(b, 0);
    const HypreVector solution(x, 0);
    Stopwatch stopwatch(*b.getMap()->getComm());
    HYPRE_Solver handle = nullptr;
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &handle);
    const HypreSolver cg(handle, HYPRE_ParCSRPCGDestroy);
    HYPRE_ParCSRPCGSetTol(handle, benchmarkTolerance);
    HYPRE_ParCSRPCGSetMaxIter(handle, benchmarkIterationLimit);
    HYPRE_ParCSRPCGSetTwoNorm(handle, 1);
    const HypreSolver preconditioner =
        !settings ? attachKForm(handle, input)
                  : (input.derivatives.size() == 1 ? attachAms(handle, input, hasMass, *settings)
                                                   : attachAds(handle, input, *settings));
    HYPRE_ParCSRPCGSetup(handle, input.A.get(), rightSide.get(), solution.get());
    Timing timing;
    timing.setup = stopwatch.lap();
    HYPRE_ParCSRPCGSolve(handle, input.A.get(), rightSide.get(), solution.get());
    timing.solve = stopwatch.lap();
    HYPRE_ParCSRPCGGetNumIterations(handle, &timing.iterations);
    solution.copyTo(writeColumn(x, 0));
    return timing;
  };
}

}  // namespace KForm::Details
