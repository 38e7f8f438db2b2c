#include "muelu/KForm_Discretisation.hpp"

namespace KForm::Details {
namespace {

Cochains movedCochains(Cochains cochains, const MapPtr& rows, const RankMerge& merge) {
  const MapPtr nodes = cochains.derivatives.empty() ? rows : cochains.derivatives.front().columns->map();
  if (cochains.coordinates) cochains.coordinates = merge.moved(*cochains.coordinates, nodes);
  if (cochains.nullspace) cochains.nullspace = merge.moved(*cochains.nullspace, rows);
  for (Matrix& D : cochains.derivatives) D = merge.moved(D);
  if (cochains.interpolation) cochains.interpolation = merge.moved(*cochains.interpolation);
  for (auto& mass : cochains.masses) mass.second = merge.moved(mass.second);
  return cochains;
}

Candidates movedCandidates(const Candidates& given, const MapPtr& rows, const RankMerge& merge) {
  const Matrix nodeOfUnknown =
      merge.moved(blockDiagonal(merge.context(), rows, given.nodes, Kernels::selection(given.nodeOfUnknown)));
  return {merge.moved(given.values, rows), nodeOfUnknown.columns->map(), nodeOfUnknown.local.columns};
}

}  // namespace

Discretisation moved(const Discretisation& given, const MapPtr& rows, const RankMerge& merge) {
  Discretisation result;
  if (given.cochains)
    result.cochains = std::make_shared<Cochains>(movedCochains(*given.cochains, rows, merge));
  if (given.candidates) result.candidates = movedCandidates(*given.candidates, rows, merge);
  if (given.nodeGraph) result.nodeGraph = std::make_shared<System>(merge.moved(given.nodeGraph->matrix()));
  return result;
}

}  // namespace KForm::Details
