#pragma once

// The built-in meshes that are devices: curl-curl systems with materials in SI units, and a current that
// drives them.

#include <functional>
#include <string>
#include <vector>

#include "io/KForm_HostMatrices.hpp"
#include "mesh/KForm_Assembly.hpp"

namespace KForm::Details {

struct Device {
  /// Entries "V" and "TAG=V", as the options of the same names take them.
  std::vector<std::string> stiffness;
  std::vector<std::string> mass;
  std::vector<std::string> imaginaryMass;
  /// The integrals of the current density against the edge functions.
  std::function<Table(const Topology&)> source;
  Stretch stretch = {};  ///< Empty without a perfectly matched layer.
};

/// The device that a mesh such as "magnet:20" belongs to, or null.
const Device* deviceOf(const std::string& mesh);

/// The user's entries for a coefficient, and the device's own for the regions that those leave out.
std::vector<std::string> withDefaults(const std::vector<std::string>& given,
                                      std::vector<std::string> defaults);

}  // namespace KForm::Details
