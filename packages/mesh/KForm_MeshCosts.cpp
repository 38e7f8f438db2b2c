#include "mesh/KForm_MeshCosts.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

/// Peak bytes for each cell, measured with the default method, and rounded down.
struct CellCosts {
  double counting;
  std::array<double, 3> assembling;  ///< A system on nodes, on edges and on facets.
  std::array<double, 3> solving;
};

double bytesPerCell(Shape shape, const MeshUse& use) {
  static const std::map<Shape, CellCosts> measured = {
      {Shape::Triangle, {200, {300, 200, 200}, {300, 700, 700}}},
      {Shape::Quadrilateral, {300, {500, 400, 400}, {500, 1300, 1300}}},
      {Shape::Tetrahedron, {350, {550, 800, 500}, {550, 800, 1500}}},
      {Shape::Hexahedron, {750, {1350, 2250, 1000}, {1350, 3150, 5350}}}};
  // Prisms and pyramids cost more than tetrahedra.
  const CellCosts& costs = measured.at(measured.count(shape) > 0 ? shape : Shape::Tetrahedron);
  if (use.system.empty()) return costs.counting;
  // The papers' systems take at least what a nodal one does.
  const std::map<std::string, int> columns = {{"curl-curl", 1}, {"grad-div", 2}};
  return (use.isSolvedHere ? costs.solving : costs.assembling)
      .at(columns.count(use.system) > 0 ? columns.at(use.system) : 0);
}

/// The least of the machine's memory, the limit on this process, and that of its container.
double usableMemory() {
  double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit cap{};
  if (getrlimit(RLIMIT_AS, &cap) == 0) memory = std::min(memory, static_cast<double>(cap.rlim_cur));
  double ofContainer = 0;
  return std::ifstream("/sys/fs/cgroup/memory.max") >> ofContainer ? std::min(memory, ofContainer) : memory;
}

}  // namespace

void checkRoom(const std::string& source, const std::map<Shape, double>& counts, int refinements,
               const MeshUse& use) {
  constexpr double mostCells = 3e8;  // Edges and faces are counted in an int.
  double cells = 0;
  double bytes = 0;
  for (const auto& [shape, count] : counts) {
    const double refined = count * std::pow(2.0, 1.0 * referenceCell(shape).dimension * refinements);
    cells += refined;
    bytes += refined * bytesPerCell(shape, use);
  }
  const double memory = usableMemory();
  if (cells <= mostCells && bytes <= memory) return;
  const double room = std::isfinite(bytes) ? std::min(mostCells, cells * memory / bytes) : 0;
  fail(std::setprecision(3), "The mesh ", source,
       refinements > 0 ? text(", refined ", refinements, " times,") : "", " would have ", cells,
       " cells and take ", bytes / 1e9, " GB, but this machine has room for ", static_cast<long long>(room),
       ". Ask for a coarser one.");
}

}  // namespace KForm::Details
