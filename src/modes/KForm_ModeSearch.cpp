#include "modes/KForm_ModeSearch.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "modes/KForm_Directions.hpp"
#include "modes/KForm_Lobpcg.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The dense products cost the square of the block's size, so more modes are found a part at a time.
constexpr int mostNeededInBlock = 24;
constexpr int mostGuards = 24;

/// A round ends once a residual has fallen by this factor, or after so many iterations.
constexpr double gainOfRound = 5e-3;
constexpr int longestRound = 12;
/// If so long a round gains less than this, the guards double.
constexpr double gainOfSlowRound = 0.03;

/// The Ritz values of the first iterations say little of the eigenvalues' size.
constexpr int iterationsOnFirstShift = 4;

/// The search ends after so many iterations without progress.
constexpr int patienceOfSearch = 150;

/// A step on the whole space takes several dense matrices of that order, and its cube in time.
constexpr int mostRowsOfWholeSpace = 4000;

/// A vector of norm 1 is dropped if the filter and the locked vectors leave it so small a squared norm.
constexpr double negligibleVector = 1e-6;

/// What is known of an active vector.
struct RitzEstimate {
  double value = 0;
  double residual = 0;     ///< |K x - value M x| / |M x|.
  double uncancelled = 0;  ///< See uncancelledEnergies.
  double accuracy = 0;     ///< The pencil's.

  bool isStatic() const { return value <= accuracy * uncancelled; }
  double relativeResidual() const { return isStatic() ? 0 : residual / value; }
  /// Whether the residual meets the aim, or is at its floor of rounding.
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
        aim_(0.8 * request.tolerance),
        guards_(request.copies * std::clamp(request.count / 4 + 1, 2, 6)),
        locked_(pencil),
        directions_(pencil, inverse, locked_),
        active_{{}, none_, none_, none_} {}

  FoundModes run();

 private:
  int iterations() const { return std::max(0, static_cast<int>(history_.size()) - 1); }
  int requested() const { return request_.count * request_.copies; }
  bool hasEnough() const { return valuesNeeded(request_, locked_.values()).has_value(); }
  /// The values of the first active vectors, without those of static fields.
  std::vector<double> valuesOfModes(std::size_t count) const;
  int stillNeeded() const;
  int neededInBlock() const { return std::min(stillNeeded(), static_cast<int>(estimates_.size())); }
  int blockSize() const;
  int leadingConverged() const;
  double largestNeededResidual() const;
  bool wantsOtherShift() const;

  Ending iterate();
  void filterAccurately(const VectorBlock& X);
  void activate(const VectorBlock& X);
  void startAgainFrom(const VectorBlock& X);
  void lock();
  void resizeBlock(int size);
  bool isStagnating();
  void runRound();
  FoundModes result(Ending ending);

  const Pencil& pencil_;
  ShiftedInverse& inverse_;
  ModeRequest request_;
  std::function<void(int, double)> progress_;
  VectorBlock none_;
  double aim_;  // Below the tolerance, since the last Rayleigh-Ritz step mixes the residuals of equal values.
  int guards_;

  LockedModes locked_;
  Directions directions_;
  RitzPairs active_;
  std::vector<RitzEstimate> estimates_;
  std::optional<VectorBlock> steps_;  // LOBPCG's P.

  std::vector<double> history_;
  bool isComplete_ = false;  // Whether the active vectors are all the eigenvectors.
  int lastProgress_ = 0;
  double residualThen_ = DBL_MAX;
};

std::vector<double> ModeSearch::valuesOfModes(std::size_t count) const {
  std::vector<double> values;
  for (std::size_t j = 0; j < count; ++j) {
    if (!estimates_[j].isStatic()) values.push_back(estimates_[j].value);
  }
  return values;
}

/// How many more vectors must be locked, as far as the Ritz values tell.
int ModeSearch::stillNeeded() const {
  auto values = valuesOfModes(estimates_.size());
  const auto statics = static_cast<int>(estimates_.size() - values.size());
  values.insert(values.end(), locked_.values().begin(), locked_.values().end());
  std::sort(values.begin(), values.end());
  const bool isBelowTarget = !values.empty() && values.back() < request_.target;
  const int guess = isBelowTarget ? locked_.modes() + mostNeededInBlock : static_cast<int>(values.size()) + 1;
  const int needed = valuesNeeded(request_, values).value_or(std::max(requested(), guess));
  return statics + std::max(1, needed - locked_.modes());
}

/// A vector converges by the gap between its value and the first beyond the block. So the block is to reach
/// past the cluster of the last needed value or, if not all of those fit, of the first.
int ModeSearch::blockSize() const {
  constexpr double widthOfCluster = 0.02;
  const int needed = std::min(stillNeeded(), mostNeededInBlock);
  const int known = static_cast<int>(estimates_.size());
  if (needed > known) return needed + guards_;
  const double value = estimates_[needed < mostNeededInBlock ? needed - 1 : 0].value;
  int end = needed;
  while (end < known && estimates_[end].value < (1 + widthOfCluster) * value) ++end;
  return std::clamp(end + (end < known ? 1 : 2) * request_.copies, needed + guards_, needed + mostGuards);
}

int ModeSearch::leadingConverged() const {
  const auto meetsAim = [&](const RitzEstimate& estimate) { return estimate.meets(aim_); };
  return static_cast<int>(std::find_if_not(estimates_.begin(), estimates_.end(), meetsAim) -
                          estimates_.begin());
}

double ModeSearch::largestNeededResidual() const {
  double largest = 0;
  for (int j = neededInBlock() - 1; j >= 0; --j)
    largest = std::max(largest, estimates_[j].relativeResidual());
  return largest;
}

bool ModeSearch::wantsOtherShift() const {
  return iterations() >= iterationsOnFirstShift && leadingConverged() < neededInBlock() &&
         !inverse_.suits(estimates_.back().value);
}

/// If the estimates are those of X, and gradients have made up much of a residual, the next directions get
/// fewer.
void ModeSearch::filterAccurately(const VectorBlock& X) {
  constexpr double harmfulShare = 0.3;
  double least = 1;
  for (const RitzEstimate& estimate : estimates_) least = std::min(least, estimate.relativeResidual());
  // What is left must lie well below the residuals that the next round reaches.
  const double norm = std::max(directions_.share() * std::max(aim_, gainOfRound * least), assemblyRounding);
  const auto removed = inverse_.filter().apply(X, std::vector(X.count(), norm * norm));
  for (std::size_t j = 0; removed.size() == estimates_.size() && j < removed.size(); ++j) {
    const double residual =
        estimates_[j].isStatic() ? 1 : std::clamp(estimates_[j].relativeResidual(), aim_, 1.0);
    if (std::sqrt(removed[j]) > harmfulShare * residual) return directions_.tighten(steps_);
  }
}

/// Step 1, for vectors of norm 1. It overwrites them.
void ModeSearch::activate(const VectorBlock& X) {
  filterAccurately(X);
  locked_.deflate(X);
  active_ = ritzPairsOf(pencil_, X, negligibleVector);
  if (active_.count() != X.count()) steps_.reset();
  const auto residuals = normRatios(locked_.deflatedResiduals(active_.residuals()), active_.MX);
  const auto uncancelled = uncancelledEnergies(pencil_, active_.X);
  estimates_.clear();
  const double negativeShare = std::max(pencil_.accuracy, importedRounding);
  for (int j = 0; j < active_.count(); ++j) {
    if (active_.values[j] < -negativeShare * uncancelled[j]) refuseIndefiniteStiffness();
    estimates_.push_back({active_.values[j], residuals[j], uncancelled[j], pencil_.accuracy});
  }
}

void ModeSearch::startAgainFrom(const VectorBlock& X) {
  locked_ = LockedModes(pencil_);
  estimates_.clear();
  steps_.reset();
  activate(X);
}

/// Step 2.
void ModeSearch::lock() {
  const int count = leadingConverged();
  if (count == 0) return;
  locked_.add(active_.part(0, count), valuesOfModes(count));
  estimates_.erase(estimates_.begin(), estimates_.begin() + count);
  active_ = active_.part(count, active_.count() - count);
  if (steps_) steps_ = steps_->part(count, active_.count());
  lastProgress_ = iterations();
  residualThen_ = DBL_MAX;
}

/// Step 3.
void ModeSearch::resizeBlock(int size) {
  if (size > active_.count()) {
    const VectorBlock fresh = none_.another(size - active_.count());
    directions_.randomise(fresh);
    steps_.reset();
    return activate(joined(active_.X, fresh));
  }
  active_ = active_.part(0, size);
  estimates_.resize(size);
  if (steps_) steps_ = steps_->part(0, size);
}

/// Progress is a new locked vector, or half the residual in the first active one.
bool ModeSearch::isStagnating() {
  if (estimates_.empty()) return true;
  if (estimates_.front().residual < residualThen_ / 2) {
    residualThen_ = estimates_.front().residual;
    lastProgress_ = iterations();
  }
  return iterations() - lastProgress_ > patienceOfSearch;
}

/// Step 4.
void ModeSearch::runRound() {
  const std::vector<RitzEstimate> atStart = estimates_;
  const double residualAtStart = largestNeededResidual();
  const int size = active_.count();
  const int first = iterations();
  const auto isOver = [&](const std::vector<double>& values, const VectorBlock& R, const VectorBlock& MX) {
    const auto residuals = normRatios(locked_.deflatedResiduals(R), MX);
    for (int j = 0; j < size; ++j)
      estimates_[j] = {values[j], residuals[j], atStart[j].uncancelled, pencil_.accuracy};
    history_.push_back(largestNeededResidual());
    if (progress_) progress_(iterations(), history_.back());
    const int needed = neededInBlock();
    bool hasGained = false;
    for (int j = 0; j < needed; ++j)
      hasGained =
          hasGained || (!estimates_[j].meets(aim_) && residuals[j] < gainOfRound * atStart[j].residual);
    // A new round costs most of an iteration, which a third of the block repays.
    return hasGained || leadingConverged() >= std::min(needed, (size + 2) / 3) || wantsOtherShift() ||
           iterations() >= std::min(first + longestRound, request_.maxIterations);
  };
  const LobpcgSteering steering{[&](const VectorBlock& R, const VectorBlock& H) {
                                  directions_.precondition(R, estimates_.back().value, H);
                                },
                                [&](const VectorBlock& H) { directions_.randomise(H); }, isOver};
  if (steps_) locked_.deflate(*steps_);
  const LobpcgEnd end = runLobpcg(pencil_, std::exchange(active_, {{}, none_, none_, none_}),
                                  std::exchange(steps_, std::nullopt), steering);
  if (end.P) {
    steps_ = end.P->copy();
  } else {
    guards_ = std::min(guards_ + request_.copies, mostGuards);
    history_.push_back(history_.back());  // The iteration that broke down counts.
  }
  if (iterations() >= first + longestRound && history_.back() > gainOfSlowRound * residualAtStart)
    guards_ = std::min(2 * guards_, mostGuards);
  activate(end.X);
}

/// Runs rounds until enough vectors are locked.
Ending ModeSearch::iterate() {
  for (lock(); !hasEnough(); lock()) {
    const int size = blockSize();
    // LOBPCG holds three vectors for each active one. On faces, two thirds of the space may be curls.
    isComplete_ = 4LL * (std::max(locked_.vectors().count(), requested()) + 3 * size) > pencil_.freeRows;
    if (isComplete_ && pencil_.freeRows > mostRowsOfWholeSpace)
      fail({Code::Parameter, "modes: count"}, "The request reaches a quarter of all the ",
           pencil_.freeRows / request_.copies, " eigenvalues, which takes a dense solver. Lower ",
           quotedTerm("modes: count"), " or ", quotedTerm("modes: target"), ".");
    if (isComplete_) {
      startAgainFrom(directions_.wholeSpace());
      break;
    }
    resizeBlock(size);
    if (history_.empty()) history_.push_back(largestNeededResidual());
    if (iterations() >= request_.maxIterations) return Ending::IterationLimit;
    if (isStagnating()) return Ending::Stagnation;
    runRound();
    if (wantsOtherShift()) inverse_.shiftFor(estimates_.back().value);
  }
  return Ending::Converged;
}

/// The requested pairs, by a Rayleigh-Ritz step on the locked vectors and, if those are too few, on others.
FoundModes ModeSearch::result(Ending ending) {
  VectorBlock basis = locked_.vectors();
  int statics = locked_.staticFields();
  if (!hasEnough()) {
    basis = joined(basis, active_.X);
    statics += active_.count() - static_cast<int>(valuesOfModes(estimates_.size()).size());
  }
  if (const int lacking = statics + requested() - basis.count(); lacking > 0 && !isComplete_) {
    const VectorBlock fresh = none_.another(lacking);
    directions_.randomise(fresh);
    basis = joined(basis, fresh);
  }
  const RitzPairs all = ritzPairsOf(pencil_, basis, computedRounding);
  const RitzPairs pairs =
      requestedPairs(pencil_, request_, all.part(statics, std::max(0, all.count() - statics)));
  auto residuals = normRatios(pairs.residuals(), pairs.MX);
  double largest = 0;
  for (int j = 0; j < pairs.count(); ++j) {
    residuals[j] /= std::abs(pairs.values[j]);
    largest = std::isnan(residuals[j]) ? HUGE_VAL : std::max(largest, residuals[j]);
  }
  std::vector<double> history = history_;
  history.resize(iterations() + 1);
  history.back() = largest;
  return {pairs,
          residuals,
          finalEnding(ending, largest, request_.tolerance),
          (statics + request_.copies - 1) / request_.copies,
          locked_.modes() / request_.copies,
          history};
}

FoundModes ModeSearch::run() {
  constexpr int mostAttempts = 3;
  for (int attempt = 1;; ++attempt) {
    FoundModes found = result(iterate());
    if (found.ending != Ending::Rounding || isComplete_ || attempt == mostAttempts) return found;
    // The last step may have raised a residual above the tolerance.
    aim_ /= 4;
    startAgainFrom(joined(locked_.vectors(), active_.X));
  }
}

}  // namespace

FoundModes searchModes(const Pencil& pencil, ShiftedInverse& inverse, const ModeRequest& request,
                       const std::function<void(int, double)>& progress) {
  const Timer timer(pencil.context(), "modes: search");
  return ModeSearch(pencil, inverse, request, progress).run();
}

}  // namespace KForm::Details
