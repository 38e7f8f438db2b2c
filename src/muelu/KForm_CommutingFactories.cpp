// The factories that derive a commuting prolongator from a nodal one, and those that make the nodal one.

#include "complex/KForm_Structure.hpp"
#include "kernels/KForm_Interpolation.hpp"
#include "muelu/KForm_Factory.hpp"
#include "transfer/KForm_Determinants.hpp"
#include "transfer/KForm_FlowProlongator.hpp"
#include "transfer/KForm_NodalProlongator.hpp"

namespace KForm::Details {
namespace {

/// Makes the constant as its "Nullspace" too, for MueLu's TentativePFactory.
class NodalLaplacianFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override {
    auto laplacian = std::make_shared<System>(nodalLaplacian(A, *complexOn(level)));
    if (level.IsRequested("Nullspace", this)) Set(level, "Nullspace", constantOn(laplacian->unknowns()));
    return laplacian;
  }
};

class DirectPFactory : public KeptPFactory {
  Coarsening coarsen(const System& A, MueLu::Level& /*fine*/) const override {
    const Timer timer("direct interpolation");
    return {directTransfer(A)};
  }
};

/// Its input "P" is the nodal prolongator.
class DerivedPFactory : public TwoLevelFactory {
 protected:
  void declare(Teuchos::ParameterList& valid) const override {
    const Truncation defaults;
    declareInputs(valid, {"A", "P"});
    declarePacked(valid);
    declareNumber(valid, "nodal: max entries", defaults.entries, 1, maxNodalEntries,
                  "The most entries that a row of the nodal prolongator keeps.");
    declareNumber(valid, "nodal: drop tol", defaults.tolerance, 0.0, 1.0,
                  "Entries below this share of their row's largest are dropped from it too.");
  }

  virtual CoarseLevel derive(const System& A, const Complex& complex, const Matrix& nodal) const = 0;

  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const final {
    if (GetFactory("P").is_null())
      fail("A factory that derives a prolongator has no nodal one. Name its factory as \"P\".");
    Input(fine, "A");
    Input(coarse, "P");
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final {
    const auto A = scalarSystemOn(fine);
    const auto complex = complexOn(fine);
    const MapPtr nodes =
        complex->degree == 0 ? A->matrix().rows : complex->derivatives.front().columns->map();
    const auto given = operatorOn(coarse, "P");
    const Timer timer("derived prolongator");
    const Truncation truncation{parameter<int>("nodal: max entries"), parameter<double>("nodal: drop tol")};
    const CoarseLevel level =
        derive(*A, *complex, partitionOfUnity(*A, *complex, nodalMatrixOf(given, nodes), truncation));
    coarse.Set<ComplexPtr>("Complex", std::make_shared<Complex>(level.coarse));
    storeOperator(coarse, "P", levelOperator(level.transfer, parameter<bool>("packed")), this);
  }
};

class DeterminantPFactory : public DerivedPFactory {
  CoarseLevel derive(const System& A, const Complex& complex, const Matrix& nodal) const override {
    return determinantLevel(A, complex, nodal);
  }
};

class FlowPFactory : public DerivedPFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    DerivedPFactory::declare(valid);
    declareNumber(valid, "flow: iterations", 4, 0, 100,
                  "The steps of conjugate gradients that spend the cycles on a lower energy.");
  }

  CoarseLevel derive(const System& A, const Complex& complex, const Matrix& nodal) const override {
    return flowLevel(A, complex, nodal, parameter<int>("flow: iterations"));
  }
};

}  // namespace

FactoryPtr makeNodalLaplacianFactory() { return Teuchos::rcp(new NodalLaplacianFactory); }
FactoryPtr makeDirectPFactory() { return Teuchos::rcp(new DirectPFactory); }
FactoryPtr makeDeterminantPFactory() { return Teuchos::rcp(new DeterminantPFactory); }
FactoryPtr makeFlowPFactory() { return Teuchos::rcp(new FlowPFactory); }

}  // namespace KForm::Details
