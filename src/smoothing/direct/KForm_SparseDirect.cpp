#include "smoothing/direct/KForm_SparseDirect.hpp"

#include <climits>

#include "base/KForm_Timer.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "smoothing/direct/KForm_Factors.hpp"

namespace KForm::Details {
namespace {

using HostNumbers = std::vector<std::complex<double>>;

HostNumbers complexLaneOf(const std::vector<double>& records, int width, int lane) {
  HostNumbers numbers(records.size() / width);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = {records[i * width + lane], records[i * width + width / 2 + lane]};
  return numbers;
}

/// The factors of one lane.
struct FactorisedLane {
  std::vector<bool> isOff;
  std::unique_ptr<Factors> factors;
};

/// An unknown that is switched off gets a one on the diagonal.
FactorisedLane factorisedLane(const Matrix& Z, int lane) {
  const GlobalRows own = globalRows(Z);
  const auto offsets = toHost(own.offsets);
  const auto columns = toHost(own.columns);
  const HostNumbers values = complexLaneOf(toHost(own.values), Z.lanes(), lane);
  ComplexTriangle lower{own.rows, {}, {}, {}};
  std::vector<bool> isOff(own.rows, true);
  for (int i = 0; i < own.rows; ++i) {
    const GlobalIndex row = Z.rows->getGlobalElement(i);
    const auto append = [&](GlobalIndex column, std::complex<double> value) {
      lower.rows.push_back(static_cast<int>(row));
      lower.columns.push_back(static_cast<int>(column));
      lower.values.push_back(value);
    };
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (columns[e] > row || values[e] == 0.0) continue;
      append(columns[e], values[e]);
      if (columns[e] == row) isOff[i] = false;
    }
    if (isOff[i]) append(row, 1);
  }
  return {isOff, factorsOf(std::move(lower), Z.comm())};
}

class SparseDirect : public SystemSmoother {
 public:
  SparseDirect(const SystemPtr& Z, std::vector<FactorisedLane> lanes)
      : SystemSmoother(Z), lanes_(std::move(lanes)) {}

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override {
    if (B.getNumVectors() > 1) return smoothEachColumn(B, X, pass, fromZero);
    if (fromZero) return Kernels::copy(solved(B), writeColumn(X, 0));
    MultiVector rest(unknowns(), 1, false);
    residual(B, X, rest);
    Vectors::update(1, solved(rest), 1, writeColumn(X, 0));
  }

 private:
  Array<double> solved(const MultiVector& b) const {
    const int width = system().lanes();
    const auto records = toHost(readColumn(b, 0));
    std::vector<double> solution(records.size());
    for (int l = 0; l < static_cast<int>(lanes_.size()); ++l) {
      HostNumbers x = complexLaneOf(records, width, l);
      // Lanes that are corrected in turn have no right side in the others' turns.
      const bool isZero =
          std::all_of(x.begin(), x.end(), [](std::complex<double> value) { return value == 0.0; });
      if (sumOverRanks(system().matrix().comm(), isZero ? 0 : 1) == 0) continue;
      lanes_[l].factors->solve(x);
      for (std::size_t i = 0; i < x.size(); ++i) {
        if (lanes_[l].isOff[i]) continue;
        solution[i * width + l] = x[i].real();
        solution[i * width + width / 2 + l] = x[i].imag();
      }
    }
    return toDevice("solution", solution);
  }

  std::vector<FactorisedLane> lanes_;
};

}  // namespace

bool hasSparseDirectSolver() { return hasFactors; }

SmootherPtr sparseDirectSolver(const SystemPtr& Z, int lanes) {
  if (!hasFactors || globalSize(*Z->matrix().rows) >= INT_MAX) return nullptr;
  const Timer timer(Z->context(), "direct solver set-up");
  std::vector<FactorisedLane> all;
  for (int l = 0; l < lanes; ++l) {
    if (!all.emplace_back(factorisedLane(Z->matrix(), l)).factors) return nullptr;
  }
  return std::make_shared<SparseDirect>(Z, std::move(all));
}

}  // namespace KForm::Details
