#include "input/KForm_Bloch.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Bases.hpp"
#include "input/KForm_BlochKernels.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_RealForm.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The user's table on the indices j, with each row twice.
Field onBothRows(const MultiVector& table, const Map& realForm, const std::string& name,
                 const std::string& cells) {
  const Field field = checkedField(table, Space(halvedMap(realForm, "D0")), name, cells);
  Field twice{field.width, allocate<double>("table", 2 * field.values.size())};
  Kernels::gather(field.values, Kernels::sequence(localSize(realForm), 2), field.width, twice.values);
  return twice;
}

}  // namespace

bool hasComplexGradient(const CrsMatrix& A, const UserData& data) {
  if (!data.isRealForm || data.derivatives.size() != 1 || !A.isFillComplete() ||
      !data.derivatives[0]->isFillComplete())
    return false;
  const CrsMatrix& G = *data.derivatives[0];
  const long long rows = globalSize(*A.getRangeMap());
  // A periodic grid in the plane has twice as many edges as nodes, so a nodal system's D0 has these sizes
  // too.
  return globalSize(*G.getRangeMap()) == rows &&
         (2 * globalSize(*G.getDomainMap()) != rows || data.degree == 1 ||
          (!data.nullspace.is_null() && data.nullspace->getNumVectors() > 1) ||
          (!data.coordinates.is_null() && 4 * globalSize(*data.coordinates->getMap()) == rows));
}

UserData withBlochPhases(const Context& context, const CrsMatrixPtr& A, UserData data) {
  if (!hasComplexGradient(*A, data)) return data;
  if (!data.interpolation.is_null() || !data.embedding.is_null() || !data.orders.is_null())
    fail({Code::Usage, "D0"}, term("D0"), " is complex, which is for the lowest order alone. Give it with ",
         term("Coordinates"), ", or solve the real form as a real system.");
  const CrsMatrixPtr given = data.derivatives[0];
  checkUsable(*given, "D0", *A->getRangeMap());
  const Space edges(A->getRangeMap());
  const Space nodes(given->getDomainMap());
  const Matrix G = checkedCopy(context, given, "D0", edges, "edges", nodes, "nodes", importedRounding);
  data.isRealForm = data.isSymmetric = false;
  data.degree = 1;
  // checkFit would look for couplings between the two parts of an edge, which a real entry of A does not
  // give.
  data.checksDerivatives = false;
  if (data.coordinates.is_null() && data.nullspace.is_null()) return data;

  const Matrix plain = G.with(Kernels::gradientWithoutPhases(G.local, G.columns->numbering()));
  const Field vectors =
      data.nullspace.is_null()
          ? formBases({1, {plain}, onBothRows(*data.coordinates, *nodes.user, "Coordinates", "nodes"), {}}, 1)
                .back()
          : onBothRows(*data.nullspace, *edges.user, "Nullspace", "edges");
  const MapPtr components = laneMap(nodes.contiguous, vectors.width);
  const Matrix Pi =
      localised(context, G.rows, components,
                Kernels::interpolationWithPhases(G.local, G.columns->numbering(), plain.local, vectors));
  data.derivatives[0] = shareWithTpetra(G, edges.user, nodes.contiguous, true).first;
  data.interpolation = shareWithTpetra(Pi, edges.user, components, true).first;
  data.coordinates = data.nullspace = Teuchos::null;
  data.hasBlochPhases = true;
  return data;
}

}  // namespace KForm::Details
