// PETSc's CG with the PC type kform, or with hypre's AMS or ADS under the settings of
// KForm_HypreContender.cpp.

#include <petscksp.h>

#include "KForm_Contenders.hpp"
#include "KForm_PlainInput.hpp"
#include "base/KForm_Text.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {
namespace {

using PetscMatrix = std::shared_ptr<std::remove_pointer_t<Mat>>;

void expectPetsc(PetscErrorCode code) {
  if (code != 0) fail("PETSc has failed.");
}

PetscMatrix petscMatrixOf(const CrsMatrix& matrix) {
  const PlainRows rows(matrix);
  const std::vector<PetscInt> offsets(rows.offsets.begin(), rows.offsets.end());
  const std::vector<PetscInt> indices(rows.indices.begin(), rows.indices.end());
  Mat made = nullptr;
  expectPetsc(MatCreate(PETSC_COMM_WORLD, &made));
  expectPetsc(MatSetSizes(made, rows.rows(), rows.columns, PETSC_DETERMINE, PETSC_DETERMINE));
  expectPetsc(MatSetType(made, MATAIJ));
  expectPetsc(MatSeqAIJSetPreallocationCSR(made, offsets.data(), indices.data(), rows.values.data()));
  expectPetsc(MatMPIAIJSetPreallocationCSR(made, offsets.data(), indices.data(), rows.values.data()));
  return {made, [](Mat own) { static_cast<void>(MatDestroy(&own)); }};
}

struct PetscInput {
  PetscMatrix A;
  std::vector<PetscMatrix> derivatives;
  std::vector<PetscMatrix> components;  ///< At a high order, in place of the coordinates.
  std::vector<double> xyz;
  bool hasMass;
};

/// The same calls serve both types.
void describeTo(PC pc, PetscInput& input) {
  expectPetsc(PCHYPRESetType(pc, input.derivatives.size() == 1 ? "ams" : "ads"));
  expectPetsc(PCHYPRESetDiscreteGradient(pc, input.derivatives[0].get()));
  if (input.derivatives.size() > 1) expectPetsc(PCHYPRESetDiscreteCurl(pc, input.derivatives[1].get()));
  if (const auto& parts = input.components; parts.empty()) {
    expectPetsc(PCSetCoordinates(pc, 3, static_cast<PetscInt>(input.xyz.size() / 3), input.xyz.data()));
  } else {
    Mat axes[] = {parts[0].get(), parts[1].get(), parts[2].get()};
    expectPetsc(PCHYPRESetInterpolations(pc, 3, nullptr, nullptr, nullptr, axes));
  }
  if (!input.hasMass) expectPetsc(PCHYPRESetBetaPoissonMatrix(pc, nullptr));
}

void startPetsc() {
  if (PetscInitializeCalled == PETSC_TRUE) return;
  expectPetsc(PetscInitializeNoArguments());
  expectPetsc(PetscDLLibraryAppend(PETSC_COMM_WORLD, &PetscDLLibrariesLoaded, KFORM_PETSC_LIBRARY));
}

void setHypreOptions(const PeerSettings& settings) {
  const auto inner = text("10,", settings.at("aggressive"), ",8,6,4");
  const auto set = [](const std::string& name, const auto& value) {
    expectPetsc(PetscOptionsSetValue(nullptr, ("-pc_hypre_" + name).c_str(), text(value).c_str()));
  };
  const bool isAds = settings.contains("inner_cycle");
  const std::string type = isAds ? "ads_" : "ams_";
  set(type + "print_level", 0);
  set(type + "tol", 0);
  set(type + "cycle_type", settings.at("cycle"));
  set(type + "relax_times", settings.at("sweeps"));
  if (isAds) set("ads_ams_cycle_type", settings.at("inner_cycle"));
  for (const char* part : {isAds ? "ams" : "amg_alpha", isAds ? "amg" : "amg_beta"}) {
    set(type + part + "_options", inner);
    set(type + part + "_theta", settings.at("strength"));
  }
}

}  // namespace

Run preparePetsc(const Problem& problem, const CaseData& data, const std::optional<PeerSettings>& settings) {
  startPetsc();
  if (settings) setHypreOptions(*settings);
  PetscInput input{petscMatrixOf(*problem.A), {}, {}, plainTable(*problem.coordinates), data.hasMass};
  const bool isHigh = !problem.highOrderGradient.is_null();
  for (const auto& D : isHigh ? std::vector{problem.highOrderGradient} : problem.derivatives)
    input.derivatives.push_back(petscMatrixOf(*D));
  if (isHigh) {
    for (const auto& component : interpolationByAxes(problem, data.problem))
      input.components.push_back(petscMatrixOf(*component));
  }
  return [input, withKForm = !settings](const MultiVector& b, MultiVector& x) mutable {
    std::vector<double> values[] = {plainTable(b), plainTable(x)};
    Vec vectors[2];
    for (const int v : {0, 1}) {
      expectPetsc(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, localSize(*b.getMap()), PETSC_DETERMINE,
                                        values[v].data(), &vectors[v]));
    }
    Stopwatch stopwatch(*b.getMap()->getComm());
    KSP cg = nullptr;
    PC pc = nullptr;
    expectPetsc(KSPCreate(PETSC_COMM_WORLD, &cg));
    expectPetsc(KSPSetOperators(cg, input.A.get(), input.A.get()));
    expectPetsc(KSPSetType(cg, KSPCG));
    expectPetsc(KSPSetNormType(cg, KSP_NORM_UNPRECONDITIONED));
    expectPetsc(KSPSetTolerances(cg, benchmarkTolerance, 0, PETSC_DEFAULT, benchmarkIterationLimit));
    expectPetsc(KSPGetPC(cg, &pc));
    expectPetsc(PCSetType(pc, withKForm ? "kform" : PCHYPRE));
    describeTo(pc, input);
    expectPetsc(KSPSetFromOptions(cg));
    expectPetsc(KSPSetUp(cg));
    Timing timing;
    timing.setup = stopwatch.lap();
    expectPetsc(KSPSolve(cg, vectors[0], vectors[1]));
    timing.solve = stopwatch.lap();
    PetscInt iterations = 0;
    expectPetsc(KSPGetIterationNumber(cg, &iterations));
    timing.iterations = static_cast<int>(iterations);
    expectPetsc(KSPDestroy(&cg));
    for (Vec& vector : vectors) expectPetsc(VecDestroy(&vector));
    Kokkos::deep_copy(writeColumn(x, 0), toDevice("solution", values[1]));
    return timing;
  };
}

}  // namespace KForm::Details
