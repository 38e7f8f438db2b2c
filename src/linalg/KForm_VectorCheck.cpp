#include "linalg/KForm_VectorCheck.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <array>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

void checkVectors(const Map& map, const MultiVector& X, const MultiVector& Y, const std::string& fault) {
  const auto fits = [&](const MultiVector& vectors) {
    const MapPtr own = vectors.getMap();
    return vectors.getNumVectors() > 0 && !own.is_null() &&
           vectors.getLocalLength() == static_cast<std::size_t>(localSize(map)) &&
           (own.get() == &map || map.locallySameAs(*own));
  };
  const int width =
      fits(X) && fits(Y) && X.getNumVectors() == Y.getNumVectors() ? static_cast<int>(X.getNumVectors()) : 0;
  const std::array<int, 2> own = {width, -width};
  std::array<int, 2> least = {};
  Teuchos::reduceAll(*map.getComm(), Teuchos::REDUCE_MIN, 2, own.data(), least.data());
  if (least[0] == 0 || least[0] != -least[1])
    fail(fault,
         ". Put all vectors on the map of its rows, with as many columns on every rank, and at least one.");
}

void VectorCheck::operator()(const Map& map, const MultiVector& X, const MultiVector& Y) {
  constexpr std::size_t mostMaps = 16;
  const auto isKnown = [&](const MultiVector& vectors) {
    return std::count(maps_.begin(), maps_.end(), vectors.getMap()) > 0;
  };
  if (isKnown(X) && isKnown(Y) && X.getNumVectors() == Y.getNumVectors() &&
      widths_.count(X.getNumVectors()) > 0)
    return;
  checkVectors(map, X, Y, "The vectors do not fit the operator");
  if (maps_.size() >= mostMaps) maps_.clear();
  maps_.insert(maps_.end(), {X.getMap(), Y.getMap()});
  widths_.insert(X.getNumVectors());
}

}  // namespace KForm::Details
