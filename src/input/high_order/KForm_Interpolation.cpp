#include "input/high_order/KForm_Interpolation.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_EdgeVectors.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Checks.hpp"
#include "input/high_order/KForm_FaceLanes.hpp"
#include "input/high_order/KForm_InterpolationChecks.hpp"
#include "input/high_order/KForm_Skeleton.hpp"
#include "input/high_order/KForm_WhitneyFaces.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

constexpr const char* faceInterpolationName = "Face interpolation";

/// Whether D0 and D1 may be of a high order: a row of D0 has more than two nodes, or D1 has more rows than a
/// mesh with that many edges has faces. Hanging nodes give such rows too.
bool mayBeOfHighOrder(const UserData& data) {
  const CrsMatrix& G = *data.derivatives[0];
  const CrsMatrix& C = *data.derivatives[1];
  if (!G.isFillComplete() || !C.isFillComplete()) return false;
  if (globalSize(*C.getRangeMap()) >= 2 * globalSize(*C.getDomainMap())) return true;
  const Matrix rows = viewOf(defaultContext(), G, Space(G.getRowMap()), Space(G.getDomainMap()));
  return maxOverRanks(rows.comm(), Kernels::longestRow(withoutZeros(rows, importedRounding).local)) > 2;
}

bool isOntoEdges(const UserData& data) {
  return !data.interpolation.is_null() && data.interpolation->isFillComplete() &&
         data.derivatives[0]->isFillComplete() &&
         globalSize(*data.interpolation->getRangeMap()) == globalSize(*data.derivatives[0]->getRangeMap());
}

void noteUnusedGeometry(const UserData& data, std::vector<std::string>& notes) {
  const bool hasOwnGradient = !data.highOrderGradient.is_null();
  for (const auto& [name, isGiven] : {std::pair("D0", hasOwnGradient && !data.derivatives.empty()),
                                      {"Coordinates", !data.coordinates.is_null()},
                                      {"Nullspace", !data.nullspace.is_null()}}) {
    if (isGiven) notes.push_back(text(name, " is unused, since there is an Interpolation."));
  }
}

Cochains edgeCochains(const Matrix& gradient, const Field& edgeVectors) {
  return {1, {gradient}, coordinatesOfEdgeVectors(gradient, edgeVectors), edgeVectors};
}

SystemPtr lowestSystem(const System& A, const Matrix& embedding) {
  return coarseSystem(A, unconstrainedColumns(A, embedding), std::nullopt, embedding.columns->map());
}

Input withLowestEdges(Input input, const UserData& data, const GivenGradient& G, const WhitneySpace& edges) {
  input.cochains = std::make_shared<Cochains>(edgeCochains(edges.gradient, edges.edgeVectors));
  input.highOrder = {edges.embedding, 0, {}, input.cochains, G.matrix, edges.vertices};
  input.lowest = lowestSystem(*input.system, edges.embedding);
  if (data.checksDerivatives) checkFit(*input.lowest, edges.gradient, G.name);
  return input;
}

Input withLowestFaces(Input input, const GivenGradient& G, const Matrix& curl, const WhitneySpace& edges,
                      const WhitneyFaces& faces) {
  input.lowest = lowestSystem(*input.system, faces.embedding);
  Cochains cochains{
      2, {edges.gradient, faces.curl}, coordinatesOfEdgeVectors(edges.gradient, edges.edgeVectors), {}};
  if (!cochains.coordinates)
    cochains.interpolation = lanesOfEdgeVectors(*input.lowest, edges.gradient, faces.curl, edges.edgeVectors);
  input.cochains = std::make_shared<Cochains>(std::move(cochains));
  input.highOrder = {faces.embedding, 0, {}, input.cochains, curl};
  const auto below = std::make_shared<Cochains>(
      Cochains{1, {edges.gradient}, input.cochains->coordinates, edges.edgeVectors});
  input.highOrder->potentials =
      std::make_shared<HighOrder>(HighOrder{edges.embedding, 0, {}, below, G.matrix, edges.vertices});
  // An unknown that no curl reaches has no vertices. The patches then come from A's pattern.
  const auto isLost = Kernels::flagsOfValue(entriesInRows(faces.vertices), 0);
  if (totalOverRanks(faces.curl.comm(),
                     Vectors::dot(isLost, Kernels::flagsOfValue(input.system->constrained(), 0))) == 0)
    input.highOrder->vertices = faces.vertices;
  return input;
}

/// For maps that serve as they are: they are of the lowest order, or hide the mesh.
Input withGivenEdges(Input input, const NodalMaps& maps, bool isLowest) {
  Cochains cochains = edgeCochains(maps.gradient, maps.constantFields());
  if (!isLowest) {
    cochains.interpolation = maps.interpolation;
    input.notes.emplace_back(
        "The gradient and Interpolation show no conforming mesh of one order, as with hanging nodes or an "
        "eliminated boundary. The nodes of A's order serve as they do in AMS. At a high order, an Embedding "
        "would save iterations.");
  }
  input.cochains = std::make_shared<Cochains>(std::move(cochains));
  input.lowest = input.system;
  return input;
}

/// For AMS's inputs.
Input withEdgeMaps(Input input, const UserData& data) {
  const bool isD0 = data.highOrderGradient.is_null();
  if (isD0 && data.derivatives.empty())
    fail({Code::Missing, "High-order gradient"}, term("Interpolation"),
         " is given without a gradient. Give the \"High-order gradient\" on the same nodes.");
  if (data.degree.value_or(1) != 1)
    fail({Code::Usage, "Interpolation"}, "Interpolation is for a system on edges, but the form degree is ",
         *data.degree, ". For faces, give ", term("D0"), " and ", term("D1"), " of A's order with it.");
  const System& A = *input.system;
  const std::string name = isD0 ? "D0" : "High-order gradient";
  const CrsMatrixPtr& given = isD0 ? data.derivatives.front() : data.highOrderGradient;
  if (isD0 && isOntoEdges(data) && globalSize(*given->getRangeMap()) != globalSize(*A.unknowns()))
    fail({Code::Missing, "D1"}, term("D0"), " and ", term("Interpolation"), " have ",
         globalSize(*given->getRangeMap()), " rows but ", term("A"), " has ", globalSize(*A.unknowns()),
         ". If A is on faces, give the curl D1 of its order too. Otherwise give both a row for each of A's "
         "unknowns.");
  const GivenGradient G{name, checkedGradient(A, given, name), given->getDomainMap()};
  checkRowsOfMap(A, *data.interpolation, "Interpolation", "each axis of each node");
  const NodalMaps maps = checkedMaps(
      G, checkedComponents(data.interpolation, "Interpolation", A.space(), "unknowns", G, G.nodes));
  const bool isLowest = maps.isOfLowestOrder();
  // For the second kind, other signs turn the gradients of linear elements into those of quadratic ones,
  // which checkFit would take for a wrong orientation. withLowestEdges checks those inputs.
  const bool isLinear = maxOverRanks(G.matrix.comm(), Kernels::longestRow(G.matrix.local)) <= 2;
  if (data.checksDerivatives && (isLowest || !isLinear)) checkFit(A, G.matrix, name);
  noteUnusedGeometry(data, input.notes);

  if (const auto edges = isLowest ? std::nullopt : whitneySpaceOf(maps))
    return withLowestEdges(input, data, G, *edges);
  checkOwnNodes(maps, name);
  Input result = withGivenEdges(input, maps, isLowest);
  if (data.hasBlochPhases) {
    result.notes = input.notes;
    result.notes.emplace_back(
        "The gradient has Bloch phases, so the real form is solved as one real system.");
  }
  return result;
}

GivenGradient gradientOf(const UserData& data, const Cochains& cochains) {
  return {"D0", withoutInterpolationRounding(cochains.derivatives[0]), data.derivatives[0]->getDomainMap()};
}

/// Without checkDerivatives' test that D0 takes constants to zero. At a high order, most of its rows may have
/// lost a node to an eliminated boundary.
Cochains givenCochains(const System& A, UserData data) {
  const bool checks = std::exchange(data.checksDerivatives, false);
  Cochains cochains = cochainsOf(A, data);
  if (!checks) return cochains;
  if (cochains.isReversed || cochains.degree == 0 || !isOntoEdges(data) || !mayBeOfHighOrder(data)) {
    checkDerivatives(A, cochains);
  } else {
    checkComposition(cochains, cochains.degree);
    checkFit(A, cochains.derivatives[cochains.degree - 1], text("D", cochains.degree - 1));
  }
  return cochains;
}

/// The Interpolation, for cochains with D0 and D1. Its rows must be the edges.
Components componentsOnEdges(const System& A, const UserData& data, const Cochains& cochains,
                             const GivenGradient& G) {
  checkUsable(*data.interpolation, "Interpolation", *A.unknowns());
  const Space edges = cochains.degree == 1 ? A.space() : Space(data.derivatives[1]->getDomainMap());
  return checkedComponents(data.interpolation, "Interpolation", edges, "edges", G, G.nodes);
}

void checkFaceInterpolation(const System& A, const UserData& data) {
  checkRowsOfMap(A, *data.faceInterpolation, faceInterpolationName, "each axis of each node");
  const long long columns = globalSize(*data.faceInterpolation->getDomainMap());
  if (columns == 0 || columns % 3 != 0)
    fail({Code::Size, faceInterpolationName}, faceInterpolationName, " has ", columns,
         " columns. Give it three for each node: x, y and z.");
}

/// For D0 and D1 of a high order. Empty unless the lowest order can be recovered, or A is on edges, where
/// a hidden mesh needs no D1.
std::optional<Input> withHighOrder(Input input, UserData data) {
  if (!isOntoEdges(data) || !mayBeOfHighOrder(data)) return std::nullopt;
  const System& A = *input.system;
  noteUnusedGeometry(data, input.notes);
  data.coordinates = data.nullspace = Teuchos::null;
  const Cochains given = givenCochains(A, data);
  if (given.isReversed || given.degree < 1 || given.degree > 2) return std::nullopt;
  const GivenGradient G = gradientOf(data, given);
  const NodalMaps maps = checkedMaps(G, componentsOnEdges(A, data, given, G));
  const auto edges = whitneySpaceOf(maps);
  if (!edges) checkOwnNodes(maps, G.name);
  if (!edges && given.degree == 1 && !maps.isOfLowestOrder()) return withGivenEdges(input, maps, false);
  if (!edges || (given.degree == 2 && maps.dimension != 3)) return std::nullopt;
  if (given.degree == 1) return withLowestEdges(input, data, G, *edges);
  if (!data.faceInterpolation.is_null()) checkFaceInterpolation(A, data);
  const Matrix curl = withoutInterpolationRounding(given.derivatives[1]);
  const auto faces = whitneyFacesOf(curl, *edges);
  if (!faces) return std::nullopt;
  return withLowestFaces(input, G, curl, *edges, *faces);
}

/// For a system on faces whose D0 and D1 serve as they are: sets ADS's own lanes if the lowest order is
/// hidden, and a null space if nothing else gives the geometry. Returns whether it has used the
/// Interpolation.
bool addFaceInterpolation(const System& A, const UserData& data, Cochains& cochains) {
  checkFaceInterpolation(A, data);
  const bool hasLanes = isOntoEdges(data) && mayBeOfHighOrder(data);
  if (!hasLanes && (cochains.coordinates || cochains.nullspace)) return false;
  const GivenGradient G = gradientOf(data, cochains);
  const auto edges = hasLanes ? std::optional(componentsOnEdges(A, data, cochains, G)) : std::nullopt;
  const bool hasOwnNodes = globalSize(*data.faceInterpolation->getDomainMap()) != 3 * globalSize(*G.nodes);
  const Components faces = checkedComponents(data.faceInterpolation, faceInterpolationName, A.space(),
                                             "unknowns", G, edges && hasOwnNodes ? edges->nodes : G.nodes);
  checkNodesOfFaces(G.matrix, cochains.derivatives[1], faces);
  if (!edges || edges->axes != 3 || faces.axes != 3) {
    cochains.nullspace = constantFieldsOf(faces.matrix, faces.axes);
    return false;
  }
  cochains.interpolation = lanesOfInterpolations(A, cochains.derivatives[1], edges->matrix, faces.matrix);
  return true;
}

/// For D0 and D1 that serve as they are.
Input withGivenOrder(Input input, const UserData& data) {
  const System& A = *input.system;
  Cochains cochains = givenCochains(A, data);
  const bool isOnFaces = cochains.degree == 2 && !cochains.isReversed;
  bool isUsed = !data.interpolation.is_null() && addGeometryOfInterpolation(A, data, cochains);
  if (isOnFaces && !data.faceInterpolation.is_null())
    isUsed = addFaceInterpolation(A, data, cochains) || isUsed;
  if (!isUsed && !data.interpolation.is_null()) input.notes.emplace_back("Interpolation is unused.");
  if (isOnFaces && isOntoEdges(data) && mayBeOfHighOrder(data) &&
      (cochains.interpolation || !cochains.coordinates)) {
    input.notes.push_back(
        text("D0, D1 and Interpolation show no conforming mesh of one order, as with hanging nodes or an "
             "eliminated boundary. ",
             cochains.interpolation
                 ? "The nodes of A's order serve as they do in ADS. At a high order, an Embedding"
                 : "A Face interpolation or an Embedding",
             " would save iterations."));
  }
  input.cochains = std::make_shared<Cochains>(std::move(cochains));
  input.lowest = input.system;
  return input;
}

Input withBothDerivatives(const Input& input, const UserData& data) {
  const auto ofHighOrder = withHighOrder(input, data);
  return ofHighOrder ? *ofHighOrder : withGivenOrder(input, data);
}

/// Whether D1 is given, and D0 with it.
bool hasBothDerivatives(const UserData& data) {
  return data.derivatives.size() > 1 && (data.highOrderGradient.is_null() || data.interpolation.is_null());
}

}  // namespace

bool needsInterpolation(const UserData& data) {
  if (!data.orders.is_null() || !data.embedding.is_null()) return false;
  if (!data.faceInterpolation.is_null()) return true;
  return !data.interpolation.is_null() && (!hasBothDerivatives(data) || mayBeOfHighOrder(data));
}

bool addGeometryOfInterpolation(const System& A, const UserData& data, Cochains& cochains) {
  if (cochains.coordinates || cochains.nullspace || cochains.isReversed || data.derivatives.size() < 2)
    return false;
  const CrsMatrix& Pi = *data.interpolation;
  checkUsable(Pi, "Interpolation", *A.unknowns());
  const bool hasEdges = isOntoEdges(data);
  if (!hasEdges && globalSize(*Pi.getRangeMap()) != globalSize(*A.unknowns())) {
    fail({Code::Size, "Interpolation"}, "Interpolation has ", globalSize(*Pi.getRangeMap()),
         " rows, which are neither the edges nor ", term("A"), "'s unknowns. Give it a row for each edge.");
  }
  const GivenGradient G = gradientOf(data, cochains);
  const Components components =
      hasEdges ? componentsOnEdges(A, data, cochains, G)
               : checkedComponents(data.interpolation, "Interpolation", A.space(), "unknowns", G, G.nodes);
  const Field constants = constantFieldsOf(components.matrix, components.axes);
  if (!hasEdges || cochains.degree == 1) cochains.nullspace = constants;
  if (hasEdges) cochains.coordinates = coordinatesOfEdgeVectors(cochains.derivatives[0], constants);
  return cochains.nullspace || cochains.coordinates;
}

Input withInterpolation(Input input, const UserData& data) {
  const bool hasFaces = !data.faceInterpolation.is_null();
  const bool isOnEdges =
      !data.interpolation.is_null() &&
      static_cast<long long>(data.interpolation->getGlobalNumRows()) == globalSize(*input.system->unknowns());
  if (hasFaces && !hasBothDerivatives(data) && !isOnEdges)
    fail({Code::Missing, "D1"}, term(faceInterpolationName), " is given without the curl. Give ", term("D0"),
         " and D1 of A's order with it, and no High-order gradient.");
  input = hasBothDerivatives(data) ? withBothDerivatives(input, data) : withEdgeMaps(input, data);
  if (hasFaces && (input.cochains->degree != 2 || input.cochains->isReversed))
    input.notes.push_back(text(faceInterpolationName, " is unused."));
  return input;
}

}  // namespace KForm::Details
