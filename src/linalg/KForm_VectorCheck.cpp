#include "linalg/KForm_VectorCheck.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <array>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

void checkVectors(const Map& map, const MultiVector& X, const MultiVector& Y, const std::string& fact,
                  const char* nameOfX, const char* nameOfY) {
  const auto fits = [&](const MultiVector& vectors) {
    const MapPtr own = vectors.getMap();
    return vectors.getNumVectors() > 0 && !own.is_null() &&
           vectors.getLocalLength() == static_cast<std::size_t>(localSize(map)) &&
           (own.get() == &map || map.locallySameAs(*own));
  };
  const bool fitsX = fits(X);
  const int width =
      fitsX && fits(Y) && X.getNumVectors() == Y.getNumVectors() ? static_cast<int>(X.getNumVectors()) : 0;
  const std::array<int, 3> own = {width, -width, fitsX ? 1 : 0};
  std::array<int, 3> least = {};
  Teuchos::reduceAll(*map.getComm(), Teuchos::REDUCE_MIN, 3, own.data(), least.data());
  if (least[0] == 0 || least[0] != -least[1])
    fail({Code::Size, least[2] == 0 ? nameOfX : nameOfY}, fact,
         ". Put all vectors on the map of its rows, with as many columns on every rank, and at least one.");
}

void CheckedOperator::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                            Scalar beta) const {
  if (mode != Teuchos::NO_TRANS && !transposed_) fail({Code::Usage}, refusal_);
  check(X, Y);
  (mode == Teuchos::NO_TRANS ? plain_ : transposed_)->apply(X, Y, Teuchos::NO_TRANS, alpha, beta);
}

void CheckedOperator::check(const MultiVector& X, const MultiVector& Y) const {
  constexpr std::size_t maxMaps = 16;
  const auto isKnown = [&](const MultiVector& vectors) {
    return std::count(seen_.maps.begin(), seen_.maps.end(), vectors.getMap()) > 0;
  };
  if (isKnown(X) && isKnown(Y) && X.getNumVectors() == Y.getNumVectors() &&
      seen_.widths.count(X.getNumVectors()) > 0)
    return;
  checkVectors(*getRangeMap(), X, Y, "The vectors do not fit the operator", "X", "Y");
  if (seen_.maps.size() >= maxMaps) seen_.maps.clear();
  seen_.maps.insert(seen_.maps.end(), {X.getMap(), Y.getMap()});
  seen_.widths.insert(X.getNumVectors());
}

}  // namespace KForm::Details
