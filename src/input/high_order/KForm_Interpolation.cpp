#include "input/high_order/KForm_Interpolation.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_EdgeVectors.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "input/KForm_Checks.hpp"
#include "input/high_order/KForm_WhitneySpace.hpp"
#include "precision/KForm_CoarseSystem.hpp"

namespace KForm::Details {
namespace {

constexpr const char* componentRule =
    "Give it the columns of the first node's x, y and z, then those of the second node, and so on.";

/// A map of Pi's columns that puts each node's components on the rank that owns the node.
MapPtr componentsOf(const Map& nodes, int axes, const CrsMatrix& Pi) {
  const GlobalOrdinal first = indexRange(*Pi.getDomainMap()).least;
  const GlobalOrdinal firstNode = indexRange(nodes).least;
  std::vector<GlobalOrdinal> indices;
  for (const auto node : localElements(nodes)) {
    for (int axis = 0; axis < axes; ++axis) indices.push_back(first + (node - firstNode) * axes + axis);
  }
  return listedMap(indices, nodes.getComm());
}

int axesOf(const CrsMatrix& Pi, const Map& nodes, const std::string& gradientName) {
  const long long columns = globalSize(*Pi.getDomainMap());
  for (const int axes : {2, 3}) {
    if (columns == axes * globalSize(nodes)) return axes;
  }
  fail({Code::Size, "Interpolation"}, "Interpolation has ", columns,
       " columns, which is not 2 or 3 for each of the ", globalSize(nodes), " nodes of ", term(gradientName),
       ". Take both from the nodes of ", term("A"), "'s order. ", componentRule);
}

NodalMaps checkedMaps(const System& A, const CrsMatrixPtr& G, const std::string& name,
                      const CrsMatrixPtr& Pi) {
  checkUsable(*G, name, *A.unknowns());
  const Matrix gradient = checkedNodalMap(A, G, name, "each node of A's order", Space(G->getDomainMap()));
  checkUsable(*Pi, "Interpolation", *A.unknowns());
  const Map& nodes = *G->getDomainMap();
  const bool fitsRows = globalSize(*Pi->getRangeMap()) == globalSize(*A.unknowns());
  const int axes = fitsRows ? axesOf(*Pi, nodes, name) : 1;  // checkedNodalMap reports wrong rows.
  const Space components(componentsOf(nodes, axes, *Pi));
  NodalMaps maps(gradient, checkedNodalMap(A, Pi, "Interpolation", "each axis of each node", components),
                 axes);

  // In both matrices, a row has the nodes of the unknown's edge, face or cell, except for weights that happen
  // to vanish. So the two patterns must largely overlap.
  constexpr double minSharedEntries = 0.5;
  const auto entries = [](const Matrix& B) { return totalOverRanks(B.comm(), B.local.entries()); };
  const double shared = entries(maps.gradient) + entries(maps.interpolation) - entries(maps.both);
  if (shared <= minSharedEntries * std::min(entries(maps.gradient), entries(maps.interpolation)))
    fail({Code::Numbering, "Interpolation"}, "The rows of Interpolation reach other nodes than those of ",
         term(name), ". Number both alike. ", componentRule);
  return maps;
}

void noteUnusedBesidePair(const UserData& data, std::vector<std::string>& notes) {
  const bool hasOwnGradient = !data.highOrderGradient.is_null();
  for (const auto& [name, isGiven] : {std::pair("D0", hasOwnGradient && !data.derivatives.empty()),
                                      {"Coordinates", !data.coordinates.is_null()},
                                      {"Nullspace", !data.nullspace.is_null()}}) {
    if (isGiven) notes.push_back(text(name, " is unused, since there is an Interpolation."));
  }
}

}  // namespace

bool needsInterpolation(const UserData& data) {
  return !data.interpolation.is_null() && data.orders.is_null() && data.embedding.is_null() &&
         (!data.highOrderGradient.is_null() || data.derivatives.size() < 2);
}

bool addGeometryOfInterpolation(const System& A, const UserData& data, Cochains& cochains) {
  if (cochains.coordinates || cochains.nullspace || cochains.isReversed || data.derivatives.size() < 2)
    return false;
  const CrsMatrix& Pi = *data.interpolation;
  checkUsable(Pi, "Interpolation", *A.unknowns());
  const MapPtr nodes = data.derivatives[0]->getDomainMap();
  const int axes = axesOf(Pi, *nodes, "D0");
  const bool isOntoEdges = globalSize(*Pi.getRangeMap()) == globalSize(*cochains.derivatives[0].rows);
  const int degree = isOntoEdges ? 1 : cochains.degree;
  const Space rows = degree == cochains.degree ? A.space() : Space(data.derivatives[1]->getDomainMap());
  if (globalSize(*Pi.getRangeMap()) != globalSize(*rows.user)) {
    fail({Code::Size, "Interpolation"}, "Interpolation has ", globalSize(*Pi.getRangeMap()),
         " rows, which are neither the edges nor ", term("A"), "'s unknowns. Give it a row for each edge.");
  }
  const Space components(componentsOf(*nodes, axes, Pi));
  const Matrix copy = checkedCopy(A.context(), data.interpolation, "Interpolation", rows, cellName(degree),
                                  components, "nodes");
  const Field constants = Kernels::laneSums(byAxes(copy, cochains.derivatives[0], axes).local, axes);
  if (degree == cochains.degree) cochains.nullspace = constants;
  if (isOntoEdges) cochains.coordinates = coordinatesOfEdgeVectors(cochains.derivatives[0], constants);
  return cochains.nullspace || cochains.coordinates;
}

Input withInterpolation(Input input, const UserData& data) {
  const bool isD0 = data.highOrderGradient.is_null();
  if (isD0 && data.derivatives.empty())
    fail({Code::Missing, "High-order gradient"}, term("Interpolation"),
         " is given without a gradient. Give the \"High-order gradient\" on the same nodes.");
  if (data.degree.value_or(1) != 1)
    fail({Code::Usage, "Interpolation"}, "Interpolation is for a system on edges, but the form degree is ",
         *data.degree, ". Leave it out.");
  const std::string name = isD0 ? "D0" : "High-order gradient";
  const System& A = *input.system;
  const NodalMaps maps =
      checkedMaps(A, isD0 ? data.derivatives.front() : data.highOrderGradient, name, data.interpolation);
  if (data.checksDerivatives) checkFit(A, maps.gradient, name);
  noteUnusedBesidePair(data, input.notes);

  const auto whitney = whitneySpaceOf(maps);
  const auto cochains = std::make_shared<Cochains>();
  cochains->degree = 1;
  cochains->derivatives = {whitney ? whitney->gradient : maps.gradient};
  cochains->nullspace = whitney ? whitney->edgeVectors : maps.constantFields();
  cochains->coordinates = coordinatesOfEdgeVectors(cochains->derivatives.front(), *cochains->nullspace);
  input.cochains = cochains;
  if (!whitney) {
    input.lowest = input.system;
    if (maxOverRanks(A.matrix().comm(), Kernels::longestRow(maps.both.local)) <= 2) return input;
    cochains->interpolation = maps.interpolation;
    input.notes.emplace_back(
        "The gradient and Interpolation show no conforming mesh of one order, as with hanging nodes or an "
        "eliminated boundary. The nodes of A's order serve as they do in AMS. At a high order, an Embedding "
        "would save iterations.");
    return input;
  }
  input.highOrder = {whitney->embedding, 0, {}, cochains, maps.gradient, whitney->vertices};
  input.lowest =
      coarseSystem(A, unconstrainedColumns(A, whitney->embedding), std::nullopt, whitney->gradient.rows);
  if (data.checksDerivatives) checkFit(*input.lowest, whitney->gradient, name);
  return input;
}

}  // namespace KForm::Details
