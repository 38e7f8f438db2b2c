#include "modes/KForm_Lobpcg.hpp"

#include "base/KForm_Text.hpp"

#ifdef KFORM_HAS_ANASAZI

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBasicOutputManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziLOBPCG.hpp>
#include <AnasaziMultiVec.hpp>
#include <AnasaziOperator.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <AnasaziStatusTest.hpp>

#include "linalg/KForm_BlockKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

using AnyVectors = Anasazi::MultiVec<double>;
using AnyOperator = Anasazi::Operator<double>;
using Lobpcg = Anasazi::LOBPCG<double, AnyVectors, AnyOperator>;

class AnasaziVectors : public AnyVectors {
 public:
  AnasaziVectors(VectorBlock block, const LobpcgSteering& steering)
      : block_(std::move(block)), steering_(steering) {}

  static const VectorBlock& of(const AnyVectors& vectors) {
    return dynamic_cast<const AnasaziVectors&>(vectors).block_;
  }

  AnyVectors* Clone(int count) const override { return wrapped(block_.another(count)); }
  AnyVectors* CloneCopy() const override { return wrapped(block_.copy()); }
  AnyVectors* CloneCopy(const std::vector<int>& index) const override {
    return wrapped(viewAt(index).copy());
  }
  AnyVectors* CloneViewNonConst(const std::vector<int>& index) override { return wrapped(viewAt(index)); }
  const AnyVectors* CloneView(const std::vector<int>& index) const override { return wrapped(viewAt(index)); }
  std::ptrdiff_t GetGlobalLength() const override { return globalSize(block_.map()); }
  int GetNumberVecs() const override { return block_.count(); }

  void MvTimesMatAddMv(double alpha, const AnyVectors& A, const SmallMatrix& B, double beta) override {
    combine(alpha, of(A), B, beta, block_);
  }
  void MvAddMv(double alpha, const AnyVectors& A, double beta, const AnyVectors& B) override {
    for (int j = 0; j < block_.count(); ++j) Kernels::setSum(alpha, of(A)[j], beta, of(B)[j], block_[j]);
  }
  void MvScale(double factor) override { MvScale(std::vector<double>(block_.count(), factor)); }
  void MvScale(const std::vector<double>& factors) override {
    for (int j = 0; j < block_.count(); ++j) Vectors::scale(block_[j], factors[j]);
  }
  void MvTransMv(double alpha, const AnyVectors& A, SmallMatrix& B) const override {
    const SmallMatrix products = innerProducts(of(A), block_);
    for (int j = 0; j < products.numCols(); ++j) {
      for (int i = 0; i < products.numRows(); ++i) B(i, j) = alpha * products(i, j);
    }
  }
  void MvDot(const AnyVectors& A, std::vector<double>& dots) const override {
    const auto found = pairwiseDots(of(A), block_);
    std::copy(found.begin(), found.end(), dots.begin());
  }
  void MvNorm(std::vector<double>& norms) const override {
    MvDot(*this, norms);
    for (int j = 0; j < block_.count(); ++j) norms[j] = std::sqrt(norms[j]);
  }
  void SetBlock(const AnyVectors& A, const std::vector<int>& index) override { viewAt(index).assign(of(A)); }
  void MvRandom() override { steering_.randomise(block_); }
  void MvInit(double value) override { Kokkos::deep_copy(block_.columns(), value); }
  void MvPrint(std::ostream& /*stream*/) const override {}

 private:
  AnyVectors* wrapped(VectorBlock block) const { return new AnasaziVectors(std::move(block), steering_); }

  VectorBlock viewAt(const std::vector<int>& index) const {
    if (std::adjacent_find(index.begin(), index.end(), [](int a, int b) { return b != a + 1; }) !=
        index.end())
      throw std::logic_error("Anasazi asks for vectors that do not follow each other.");
    return block_.part(index.empty() ? 0 : index.front(), static_cast<int>(index.size()));
  }

  VectorBlock block_;
  const LobpcgSteering& steering_;
};

class AnasaziFunction : public AnyOperator {
 public:
  using Function = std::function<void(const VectorBlock&, const VectorBlock&)>;

  explicit AnasaziFunction(Function function) : function_(std::move(function)) {}

  void Apply(const AnyVectors& X, AnyVectors& Y) const override {
    function_(AnasaziVectors::of(X), AnasaziVectors::of(Y));
  }

 private:
  Function function_;
};

Teuchos::RCP<AnyOperator> productWith(const Matrix& A) {
  return Teuchos::rcp(
      new AnasaziFunction([&A](const VectorBlock& X, const VectorBlock& Y) { applyToBlock(1, A, X, 0, Y); }));
}

class SteeredStop : public Anasazi::StatusTest<double, AnyVectors, AnyOperator> {
 public:
  explicit SteeredStop(const LobpcgSteering& steering) : steering_(steering) {}

  Anasazi::TestStatus checkStatus(Anasazi::Eigensolver<double, AnyVectors, AnyOperator>* solver) override {
    auto& lobpcg = dynamic_cast<Lobpcg&>(*solver);
    const auto state = lobpcg.getState();
    const std::vector<double> values(state.T->begin(), state.T->begin() + solver->getBlockSize());
    const bool isOver = solver->getNumIters() > 0 &&
                        steering_.isOver(values, AnasaziVectors::of(*state.R), AnasaziVectors::of(*state.MX));
    // Near a cluster, all the vectors' steps point the same way. LOBPCG needs only their span, but Anasazi's
    // dense solver refuses so bad a basis of it.
    if (!isOver && lobpcg.hasP())
      makeIndependent(AnasaziVectors::of(*state.P), AnasaziVectors::of(*state.KP),
                      AnasaziVectors::of(*state.MP));
    return status_ = isOver ? Anasazi::Passed : Anasazi::Failed;
  }
  Anasazi::TestStatus getStatus() const override { return status_; }
  std::vector<int> whichVecs() const override { return {}; }
  int howMany() const override { return 0; }
  void reset() override { clearStatus(); }
  void clearStatus() override { status_ = Anasazi::Undefined; }
  std::ostream& print(std::ostream& stream, int /*indent*/) const override { return stream; }

 private:
  const LobpcgSteering& steering_;
  Anasazi::TestStatus status_ = Anasazi::Undefined;
};

}  // namespace

LobpcgEnd runLobpcg(const Pencil& pencil, RitzPairs start, std::optional<VectorBlock> P,
                    const LobpcgSteering& steering) {
  const auto taken = [&](VectorBlock& block) {
    return Teuchos::RCP<AnyVectors>(new AnasaziVectors(std::exchange(block, block.another(0)), steering));
  };
  const int count = start.count();
  VectorBlock pattern = start.X.another(1);
  const auto M = productWith(pencil.M);
  const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, AnyVectors, AnyOperator>(
      productWith(pencil.K), M, taken(pattern)));
  problem->setPrec(Teuchos::rcp(new AnasaziFunction(steering.precondition)));
  problem->setHermitian(true);
  problem->setNEV(count);
  problem->setProblem();
  // Full orthogonalisation costs more, and breaks down too if the steps P become dependent.
  Teuchos::ParameterList parameters;
  parameters.set("Block Size", count).set("Full Ortho", false);
  Lobpcg lobpcg(problem, Teuchos::rcp(new Anasazi::BasicSort<double>("SR")),
                Teuchos::rcp(new Anasazi::BasicOutputManager<double>()),
                Teuchos::rcp(new SteeredStop(steering)),
                Teuchos::rcp(new Anasazi::SVQBOrthoManager<double, AnyVectors, AnyOperator>(M)), parameters);
  {
    // Anasazi copies these, and they are freed before it iterates.
    Anasazi::LOBPCGState<double, AnyVectors> state;
    state.X = taken(start.X);
    state.KX = taken(start.KX);
    state.MX = taken(start.MX);
    state.T = Teuchos::rcp(new std::vector<double>(start.values));
    if (P) state.P = taken(*P);
    lobpcg.initialize(state);
  }
  try {
    lobpcg.iterate();
  } catch (const Anasazi::AnasaziError&) {
    return {AnasaziVectors::of(*lobpcg.getState().X).copy(), std::nullopt};
  }
  const auto state = lobpcg.getState();
  return {AnasaziVectors::of(*state.X), AnasaziVectors::of(*state.P)};
}

void checkAnasazi() {}

}  // namespace KForm::Details

#else

namespace KForm::Details {

LobpcgEnd runLobpcg(const Pencil& /*pencil*/, RitzPairs start, std::optional<VectorBlock> P,
                    const LobpcgSteering& /*steering*/) {
  checkAnasazi();
  return {std::move(start.X), std::move(P)};
}

void checkAnasazi() {
  fail({Code::Usage},
       "This KForm was built on a Trilinos without Anasazi, which finds the modes. Build Trilinos with "
       "-DTrilinos_ENABLE_Anasazi=ON, and then KForm again.");
}

}  // namespace KForm::Details

#endif
