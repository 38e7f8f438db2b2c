#include "io/KForm_Headings.hpp"

#include <algorithm>
#include <set>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

constexpr const char* lowerLetters = "abcdefghijklmnopqrstuvwxyz";

}  // namespace

std::string keyOfHeading(const std::string& heading) {
  const std::string key = lowerCase(heading);
  const auto begin = std::min(key.find_first_not_of("#% '"), key.size());
  return key.substr(begin, key.find_first_not_of(lowerLetters, begin) - begin);
}

bool namesCoordinate(const std::string& heading) {
  static const std::set<std::string> names = {
      "x",          "y",           "z",      "east",     "easting", "north",    "northing", "up",
      "height",     "elevation",   "elev",   "altitude", "alt",     "depth",    "lon",      "long",
      "lng",        "longitude",   "lat",    "latitude", "pos",     "position", "coord",    "coords",
      "coordinate", "coordinates", "points", "posx",     "posy",    "posz",     "xpos",     "ypos",
      "zpos",       "xcoord",      "ycoord", "zcoord"};
  const std::string key = lowerCase(heading);
  const std::size_t lastWord = key.find_last_not_of(lowerLetters) + 1;
  return names.count(keyOfHeading(heading)) > 0 ||
         (lastWord + 1 == key.size() && names.count(key.substr(lastWord)) > 0);
}

std::vector<std::size_t> columnsHeadedXyz(const Fields& header) {
  std::vector<std::size_t> axes;
  for (const char* axis : {"x", "y", "z"}) {
    const auto found = std::find_if(header.begin(), header.end(),
                                    [&](const auto& heading) { return keyOfHeading(heading) == axis; });
    if (found == header.end()) break;
    axes.push_back(found - header.begin());
  }
  return axes.size() < 2 ? std::vector<std::size_t>() : axes;
}

std::optional<std::size_t> columnHeadedAsIds(const Fields& header) {
  const std::set<std::string> headings = {"id", "index", "no", "nr", "node", "sensor", "name"};
  for (std::size_t c = 0; c < header.size(); ++c) {
    // "Sensor x" and "Sensor y" are no ids.
    const auto isAlike = [&](std::size_t other) {
      return other < header.size() && keyOfHeading(header[c]) == keyOfHeading(header[other]);
    };
    if (!isAlike(c - 1) && !isAlike(c + 1) && headings.count(keyOfHeading(header[c])) > 0) return c;
  }
  return std::nullopt;
}

}  // namespace KForm::Details
