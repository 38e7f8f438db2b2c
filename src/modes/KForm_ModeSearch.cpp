#include "modes/KForm_ModeSearch.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "modes/KForm_Lobpcg.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {
inline double knb(const char* n, double v) { const char* e = std::getenv(n); return e ? atof(e) : v; }

/// The dense products cost the square of the block's size, so more modes are found a part at a time.
constexpr int mostNeededInBlock = 24;
constexpr int mostGuards = 24;

/// The share of gradients that a new direction may keep, in the energy norm.
const double roughFiltering = knb("ROUGH", 1e-2);
/// A round ends once a residual has fallen by this factor, or after so many iterations.
const double gainOfRound = knb("GAIN", 1e-2);
const int longestRound = knb("ROUND", 12);

/// A vector of norm 1 that the filter or the locked vectors leave so small a squared norm is dropped.
constexpr double negligibleVector = 1e-6;

/// Without progress for so many iterations, the guards double. After the second number, the search ends.
constexpr int patienceOfGuards = 20;
constexpr int patienceOfSearch = 150;

/// What is known of an active vector.
struct Estimate {
  double value;
  double residual;     ///< |K x - value M x| / |M x|.
  double uncancelled;  ///< See uncancelledEnergies.

  bool isStatic() const { return value <= computedRounding * uncancelled; }
  double relativeResidual() const { return isStatic() ? 0 : residual / value; }
  bool meets(double aim) const {
    return relativeResidual() <= aim || residual <= roundingMargin * assemblyRounding * uncancelled;
  }
};

class ModeSearch {
 public:
  ModeSearch(const Pencil& pencil, ShiftedInverse& inverse, const ModeRequest& request,
             std::function<void(int, double)> progress)
      : pencil_(pencil),
        inverse_(inverse),
        request_(request),
        progress_(std::move(progress)),
        none_(pencil.context(), pencil.K.rows, 0),
        aim_(request.tolerance / 2),
        guards_(request.copies * knb("GUARD", std::clamp(request.count / 4 + 1, 2, 6))),
        active_{{}, none_, none_, none_},
        locked_(none_),
        massOfLocked_(none_) {}

  FoundModes run();

 private:
  int iterations() const { return std::max(0, static_cast<int>(history_.size()) - 1); }
  int requested() const { return request_.count * request_.copies; }
  bool hasEnough() const { return valuesNeeded(request_, lockedValues_).has_value(); }
  int neededInBlock() const;
  int leadingConverged() const;
  double largestNeededResidual() const;
  double largestNeededValue() const;

  Ending iterate();
  void activate(const VectorBlock& X);
  void lock();
  bool resizeBlock();
  bool isStagnating();
  void runRound();
  void solveDensely();
  FoundModes result(Ending ending);

  void precondition(const VectorBlock& R, const VectorBlock& H) const;
  void randomise(const VectorBlock& H);
  void deflate(const VectorBlock& X) const;
  VectorBlock deflatedResiduals(const VectorBlock& R) const;

  const Pencil& pencil_;
  ShiftedInverse& inverse_;
  ModeRequest request_;
  std::function<void(int, double)> progress_;
  VectorBlock none_;
  double aim_;  // Below the tolerance, since the last Rayleigh-Ritz step mixes the residuals of equal values.
  int guards_;

  RitzPairs active_;
  std::vector<Estimate> estimates_;
  std::optional<VectorBlock> steps_;  // LOBPCG's P.
  VectorBlock locked_;
  VectorBlock massOfLocked_;
  std::vector<double> lockedValues_;  // Rising, and without those of static fields.

  std::vector<double> history_;
  GlobalIndex randomVectors_ = 0;
  bool isCareful_ = false;
  bool isComplete_ = false;  // Whether the active vectors are all the eigenvectors.
  int lastProgress_ = 0;
  double residualThen_ = DBL_MAX;
};

/// How many of the leading active vectors are needed, or are static. It may exceed the block.
int ModeSearch::neededInBlock() const {
  auto values = lockedValues_;
  for (const Estimate& estimate : estimates_) {
    if (!estimate.isStatic()) values.push_back(estimate.value);
  }
  std::sort(values.begin(), values.end());
  const int statics = static_cast<int>(lockedValues_.size() + estimates_.size() - values.size());
  const int locked = static_cast<int>(lockedValues_.size());
  const bool isBelowTarget = !values.empty() && values.back() < request_.target;
  const int unknown = isBelowTarget ? locked + mostNeededInBlock : static_cast<int>(values.size()) + 1;
  const int needed = valuesNeeded(request_, values).value_or(std::max(requested(), unknown));
  return statics + std::max(1, needed - locked);
}

int ModeSearch::leadingConverged() const {
  const auto meetsAim = [&](const Estimate& estimate) { return estimate.meets(aim_); };
  return static_cast<int>(std::find_if_not(estimates_.begin(), estimates_.end(), meetsAim) - estimates_.begin());
}

double ModeSearch::largestNeededResidual() const {
  double largest = 0;
  for (int j = std::min<int>(neededInBlock(), estimates_.size()) - 1; j >= 0; --j)
    largest = std::max(largest, estimates_[j].relativeResidual());
  return largest;
}

double ModeSearch::largestNeededValue() const {
  return estimates_.empty() ? 0 : estimates_[std::min<int>(neededInBlock(), estimates_.size()) - 1].value;
}

void ModeSearch::deflate(const VectorBlock& X) const {
  if (locked_.count() > 0) combine(-1, locked_, innerProducts(massOfLocked_, X), 1, X);
}

/// The errors of the locked vectors leave a part in the residuals that only the last Rayleigh-Ritz step removes.
VectorBlock ModeSearch::deflatedResiduals(const VectorBlock& R) const {
  if (locked_.count() == 0) return R;
  VectorBlock deflated = R.copy();
  combine(-1, massOfLocked_, innerProducts(locked_, R), 1, deflated);
  return deflated;
}

void ModeSearch::precondition(const VectorBlock& R, const VectorBlock& H) const {
  const VectorBlock residuals = deflatedResiduals(R);
  inverse_.apply(residuals, H);
  auto energies = pairwiseDots(residuals, H);
  const double value = std::max(largestNeededValue(), inverse_.shift());
  for (double& energy : energies) energy = roughFiltering * roughFiltering * std::abs(energy) / value;
  inverse_.filter().apply(H, energies);
  deflate(H);
}

/// Smooth fields of norm 1 with few gradients, which depend on no generator's state.
void ModeSearch::randomise(const VectorBlock& H) {
  const VectorBlock loads = H.another(H.count());
  const auto scales = allocate<double>("scales", pencil_.masses.size());
  Kernels::inverseRoots(Kernels::reciprocals(pencil_.masses), scales);
  for (int j = 0; j < H.count(); ++j) {
    Kernels::fillRandom(++randomVectors_ * globalSize(H.map()) + pencil_.K.columns->numbering().first, H[j]);
    Kernels::copy(Vectors::products(scales, H[j]), loads[j]);
  }
  // Most of what the cycle makes of these loads is gradients.
  inverse_.apply(deflatedResiduals(loads), H);
  auto energies = pairwiseDots(H, times(pencil_.M, H));
  for (double& energy : energies) energy *= 1e-12;
  inverse_.filter().apply(H, energies);
  deflate(H);
  const auto masses = pairwiseDots(H, times(pencil_.M, H));
  for (int j = 0; j < H.count(); ++j) Vectors::scale(H[j], masses[j] > 0 ? 1 / std::sqrt(masses[j]) : 0);
}

/// Step 1, for vectors of norm 1. It overwrites them.
void ModeSearch::activate(const VectorBlock& X) {
  // Gradients that are left show in the residuals, so they must lie well below where the next round takes those.
  double least = 1;
  for (const Estimate& estimate : estimates_) least = std::min(least, estimate.relativeResidual());
  const double share = std::max({0.03 * aim_, 0.03 * gainOfRound * least, assemblyRounding});
  inverse_.filter().apply(X, std::vector<double>(X.count(), std::pow(std::min(share, 1e-4), 2)));
  deflate(X);
  active_ = ritzPairsOf(pencil_, X, negligibleVector);
  if (active_.count() != X.count()) steps_.reset();
  const auto residuals = normRatios(deflatedResiduals(active_.residuals()), active_.MX);
  const auto uncancelled = uncancelledEnergies(pencil_, active_.X);
  estimates_.clear();
  for (int j = 0; j < active_.count(); ++j) {
    if (active_.values[j] < -storedRounding * uncancelled[j]) refuseIndefiniteStiffness();
    estimates_.push_back({active_.values[j], residuals[j], uncancelled[j]});
  }
}

/// Step 2.
void ModeSearch::lock() {
  const int count = leadingConverged();
  if (count == 0) return;
  for (int j = 0; j < count; ++j) {
    if (!estimates_[j].isStatic()) lockedValues_.push_back(estimates_[j].value);
  }
  std::sort(lockedValues_.begin(), lockedValues_.end());
  locked_ = joined(locked_, active_.X.part(0, count));
  massOfLocked_ = joined(massOfLocked_, active_.MX.part(0, count));
  estimates_.erase(estimates_.begin(), estimates_.begin() + count);
  active_ = active_.part(count, active_.count() - count);
  if (steps_) steps_ = steps_->part(count, active_.count());
  lastProgress_ = iterations();
  residualThen_ = DBL_MAX;
}

/// Step 3. Returns false if the pencil is too small for LOBPCG.
bool ModeSearch::resizeBlock() {
  const int size = std::min(neededInBlock(), mostNeededInBlock) + guards_;
  // LOBPCG holds three vectors for each active one. On faces, two thirds of the space may be curls.
  if (4LL * (std::max(locked_.count(), requested()) + 3 * size) > pencil_.freeRows) return false;
  if (size > active_.count()) {
    const VectorBlock fresh = none_.another(size - active_.count());
    randomise(fresh);
    steps_.reset();
    activate(joined(active_.X, fresh));
  } else {
    active_ = active_.part(0, size);
    estimates_.resize(size);
    if (steps_) steps_ = steps_->part(0, size);
  }
  return active_.count() > 0;
}

/// Progress is a new locked vector, or half the residual in the first active one.
bool ModeSearch::isStagnating() {
  if (!estimates_.empty() && estimates_.front().residual < residualThen_ / 2) {
    residualThen_ = estimates_.front().residual;
    lastProgress_ = iterations();
  }
  // A cluster of eigenvalues reaches beyond the block.
  if (iterations() - lastProgress_ > patienceOfGuards) guards_ = std::min(2 * guards_, mostGuards);
  return iterations() - lastProgress_ > patienceOfSearch;
}

/// Step 4.
void ModeSearch::runRound() {
  const std::vector<Estimate> atStart = estimates_;
  const int size = active_.count();
  const int first = iterations();
  const auto isOver = [&](const std::vector<double>& values, const VectorBlock& R, const VectorBlock& MX) {
    const auto residuals = normRatios(deflatedResiduals(R), MX);
    for (int j = 0; j < size; ++j) estimates_[j] = {values[j], residuals[j], atStart[j].uncancelled};
    history_.push_back(largestNeededResidual());
    if (progress_) progress_(iterations(), history_.back());
    if (knb("TRACE", 0) > 1) { for (auto& e : estimates_) printf(" %.0e", e.relativeResidual()); printf("\n"); }
    const int needed = std::min(neededInBlock(), size);
    bool hasGained = false;
    for (int j = 0; j < needed; ++j)
      hasGained = hasGained || (!estimates_[j].meets(aim_) && residuals[j] < gainOfRound * atStart[j].residual);
    return hasGained || leadingConverged() >= std::min(needed, (size + 2) / 3) ||
           iterations() >= std::min(first + longestRound, request_.maxIterations);
  };
  const LobpcgSteering steering{[&](const VectorBlock& R, const VectorBlock& H) { precondition(R, H); },
                                [&](const VectorBlock& H) { randomise(H); }, isOver, isCareful_};
  if (steps_) deflate(*steps_);
  LobpcgEnd end = runLobpcg(pencil_, std::exchange(active_, {{}, none_, none_, none_}),
                            std::exchange(steps_, std::nullopt), steering);
  if (end.P) {
    steps_ = end.P->copy();
  } else {
    isCareful_ = isCareful_ || iterations() < first + 2;
    history_.push_back(history_.back());  // The iteration that broke down counts.
  }
  if (knb("TRACE", 0) > 0) printf("round to %d size %d locked %d broke %d shift %g top %g res %g\n", iterations(), size, locked_.count(), !end.P, inverse_.shift(), largestNeededValue(), history_.back());
  activate(end.X);
}

/// The Rayleigh-Ritz step on the whole space.
void ModeSearch::solveDensely() {
  const Matrix free = selection(pencil_.context(), Kernels::indicesUpTo(pencil_.isFixed, 0), pencil_.K.rows);
  const auto numbers = globalIndicesOf(*free.rows);
  const auto scales = allocate<double>("scales", pencil_.masses.size());
  Kernels::inverseRoots(pencil_.masses, scales);
  const VectorBlock basis = none_.another(static_cast<int>(pencil_.freeRows));
  for (int j = 0; j < basis.count(); ++j)
    Kernels::copy(Vectors::products(scales, transposeTimes(free, Kernels::flagsOfValue(numbers, j))), basis[j]);
  inverse_.filter().apply(basis, std::vector<double>(basis.count(), computedRounding * computedRounding));
  locked_ = massOfLocked_ = none_;
  lockedValues_.clear();
  estimates_.clear();
  steps_.reset();
  activate(ritzPairsOf(pencil_, basis, importedRounding).X);
  isComplete_ = true;
}

/// Runs rounds until enough vectors are locked.
Ending ModeSearch::iterate() {
  while (true) {
    lock();
    if (hasEnough()) return Ending::Converged;
    const bool hasStalled = isStagnating();
    if (!resizeBlock()) {
      solveDensely();
      return Ending::Converged;
    }
    if (history_.empty()) history_.push_back(largestNeededResidual());
    if (iterations() >= request_.maxIterations) return Ending::IterationLimit;
    if (hasStalled) return Ending::Stagnation;
    runRound();
    const bool isLockingAll = leadingConverged() >= std::min(neededInBlock(), active_.count());
    if (!isLockingAll && iterations() >= 4) inverse_.suit(largestNeededValue());
  }
}

/// The requested pairs, from the Rayleigh-Ritz step on the locked vectors and, if those are too few, on others.
FoundModes ModeSearch::result(Ending ending) {
  VectorBlock basis = hasEnough() ? locked_ : joined(locked_, active_.X);
  const auto isStatic = [](const Estimate& estimate) { return estimate.isStatic(); };
  const int statics = locked_.count() - static_cast<int>(lockedValues_.size()) +
                      (hasEnough() ? 0 : static_cast<int>(std::count_if(estimates_.begin(), estimates_.end(), isStatic)));
  if (const int lacking = statics + requested() - basis.count(); lacking > 0 && !isComplete_) {
    const VectorBlock fresh = none_.another(lacking);
    randomise(fresh);
    basis = joined(basis, fresh);
  }
  RitzPairs pairs = ritzPairsOf(pencil_, basis, computedRounding);
  if (pairs.count() < statics + requested())
    fail({Code::Parameter, "modes: count"}, "K and M have only ", (pairs.count() - statics) / request_.copies,
         " modes beside their gradients and static fields. Lower ", quotedTerm("modes: count"), ", or refine the mesh.");
  pairs = pairs.part(statics, pairs.count() - statics);
  if (request_.copies > 1) pairs = eachComplexModeOnce(pencil_, pairs);
  pairs = pairs.part(firstRequested(request_, pairs.values), request_.count);
  pairs.KX = times(pencil_.K, pairs.X);
  pairs.MX = times(pencil_.M, pairs.X);
  auto residuals = normRatios(pairs.residuals(), pairs.MX);
  for (int j = 0; j < pairs.count(); ++j) residuals[j] /= std::abs(pairs.values[j]);
  const double largest = Kernels::largestMagnitude(toDevice("residuals", residuals));
  FoundModes found{pairs, residuals, finalEnding(ending, largest, request_.tolerance),
                   (statics + request_.copies - 1) / request_.copies,
                   static_cast<int>(lockedValues_.size()) / request_.copies, history_};
  found.history.resize(iterations() + 1);
  found.history.back() = largest;
  return found;
}

FoundModes ModeSearch::run() {
  constexpr int mostAttempts = 3;
  for (int attempt = 1;; ++attempt) {
    FoundModes found = result(iterate());
    if (found.ending != Ending::Rounding || isComplete_ || attempt == mostAttempts) return found;
    // The last step has raised a residual above the tolerance. All vectors become active again.
    aim_ /= 4;
    const VectorBlock all = joined(locked_, active_.X);
    locked_ = massOfLocked_ = none_;
    lockedValues_.clear();
    estimates_ = {{1, 0, 0}};
    steps_.reset();
    activate(all);
  }
}

}  // namespace

FoundModes searchModes(const Pencil& pencil, ShiftedInverse& inverse, const ModeRequest& request,
                       const std::function<void(int, double)>& progress) {
  const Timer timer(pencil.context(), "modes: search");
  return ModeSearch(pencil, inverse, request, progress).run();
}

}  // namespace KForm::Details
