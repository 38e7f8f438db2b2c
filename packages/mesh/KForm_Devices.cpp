#include "mesh/KForm_Devices.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Generated.hpp"

namespace KForm::Details {
namespace {

constexpr double permeabilityOfVacuum = 1.25663706e-6;
constexpr double permittivityOfVacuum = 8.8541878e-12;

std::string everywhere(double value) { return text(std::setprecision(17), value); }
std::string inRegion(const std::string& name, double value) { return name + "=" + everywhere(value); }

/// The current is the curl of a field along the axis, so its load is free of divergence on any mesh.
Table coilLoad(const Topology& topology, const Coil& coil, double ampereTurns) {
  const auto alongAxis = [&](int /*cell*/, const Point& at) {
    Point across = at - coil.centre;
    const bool isBetweenEnds = 2 * std::abs(std::exchange(across[coil.axis], 0)) < coil.length;
    const double enclosed =
        (coil.outerRadius - std::sqrt(dot(across, across))) / (coil.outerRadius - coil.innerRadius);
    Point field;
    field[coil.axis] = isBetweenEnds ? ampereTurns / coil.length * std::clamp(enclosed, 0.0, 1.0) : 0;
    return field;
  };
  return product(transposed(topology.derivative(1)), loadOf(topology, 2, alongAxis));
}

/// A current along y in the region "feed".
Table feedLoad(const Topology& topology, const std::function<double(const Point&)>& density) {
  const Mesh& mesh = topology.mesh();
  const int feed = mesh.regionNames.at("feed");
  return loadOf(topology, 1, [&](int cell, const Point& at) {
    return Point{{0, mesh.groups[mesh.cells.groups[cell]].front() == feed ? density(at) : 0, 0}};
  });
}

/// Magnetostatics, with a relative permeability of 2,000.
Device magnetDevice() {
  return {{everywhere(1 / permeabilityOfVacuum), inRegion("iron", 1 / (2000 * permeabilityOfVacuum))},
          {everywhere(0)},
          {},
          [](const Topology& topology) { return coilLoad(topology, magnetCoil, 500); }};
}

/// Eddy currents in aluminium at 60 Hz. The air has the conductivity of 1 S/m that solvers often need.
Device plateDevice() {
  const double omega = 2 * M_PI * 60;
  return {{everywhere(1 / permeabilityOfVacuum)},
          {everywhere(0)},
          {everywhere(omega), inRegion("plate", omega * 3.77e7)},
          [](const Topology& topology) { return coilLoad(topology, plateCoil, 1000); }};
}

/// WR-75 at 12 GHz, fed in its first mode. The post's relative permittivity is 4, and the loads' loss
/// tangent 1.
Device waveguideDevice() {
  const double kSquared = std::pow(2 * M_PI * 12e9, 2) * permeabilityOfVacuum * permittivityOfVacuum;
  return {{everywhere(1)},
          {everywhere(-kSquared), inRegion("post", -4 * kSquared)},
          {inRegion("load", kSquared)},
          [](const Topology& topology) {
            return feedLoad(topology,
                            [](const Point& at) { return 1e6 * std::sin(M_PI * at[0] / waveguideWidth); });
          }};
}

/// The stretch grows with the square of the depth, to 1 - 3i. At normal incidence the layer then reflects
/// exp(-2 pi) = 0.2 % of the amplitude, apart from the discretisation's error.
std::array<std::complex<double>, 3> antennaStretch(const Point& at) {
  std::array<std::complex<double>, 3> factors;
  for (int axis = 0; axis < 3; ++axis) {
    const double depth = std::max(0.0, std::abs(at[axis]) - monopole.airReach) / monopole.layerThickness;
    factors[axis] = {1, -3 * depth * depth};
  }
  return factors;
}

/// A current of 1 A through the feed. The source is w mu J, so the electric field is -i times the solution.
Device antennaDevice() {
  const double k = 2 * M_PI / monopole.wavelength;
  const double density =
      k * std::sqrt(permeabilityOfVacuum / permittivityOfVacuum) / (monopole.width * monopole.width);
  return {{everywhere(1)},
          {everywhere(-k * k)},
          {},
          [density](const Topology& topology) {
            return feedLoad(topology, [density](const Point& /*at*/) { return density; });
          },
          antennaStretch};
}

/// An implicit time step of a nanosecond on FR-4, with a current from one strip to the other.
Device boardDevice() {
  const double mass = permittivityOfVacuum / 1e-18;
  return {
      {everywhere(1 / permeabilityOfVacuum)},
      {everywhere(mass), inRegion("substrate", 4.4 * mass)},
      {},
      [](const Topology& topology) { return feedLoad(topology, [](const Point& /*at*/) { return 1e15; }); }};
}

}  // namespace

const Device* deviceOf(const std::string& mesh) {
  static const std::map<std::string, Device> devices = {{"magnet:", magnetDevice()},
                                                        {"plate:", plateDevice()},
                                                        {"waveguide:", waveguideDevice()},
                                                        {"antenna:", antennaDevice()},
                                                        {"board:", boardDevice()}};
  const auto found = devices.find(mesh.substr(0, mesh.find(':') + 1));
  std::error_code unknown;
  return found == devices.end() || std::filesystem::exists(mesh, unknown) ? nullptr : &found->second;
}

std::vector<std::string> withDefaults(const std::vector<std::string>& given,
                                      std::vector<std::string> defaults) {
  const auto isForAll = [](const std::string& entry) { return entry.find('=') == std::string::npos; };
  if (std::any_of(given.begin(), given.end(), isForAll)) return given;
  defaults.insert(defaults.end(), given.begin(), given.end());
  return defaults;
}

}  // namespace KForm::Details
