#include "KForm_PlainInput.hpp"

#include "base/KForm_Text.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

PlainRows::PlainRows(const CrsMatrix& matrix) : columns(localSize(*matrix.getDomainMap())) {
  const Matrix view =
      viewOf(defaultContext(), matrix, Space(matrix.getRowMap()), Space(matrix.getDomainMap()));
  const GlobalRows entries = globalRows(view);
  offsets = toHost(entries.offsets);
  indices = toHost(Kernels::converted<int, GlobalIndex>("columns", entries.columns));
  values = toHost(entries.values);
}

std::vector<double> plainTable(const MultiVector& vectors) {
  return toHost(fieldOn(vectors, Space(vectors.getMap())).values);
}

std::vector<Teuchos::RCP<CrsMatrix>> interpolationByAxes(const Problem& problem, const HostProblem& host) {
  const HostMatrix& all = host.interpolation;
  std::vector<Teuchos::RCP<CrsMatrix>> components;
  for (int axis = 0; axis < 3; ++axis) {
    HostMatrix component;
    component.columns = all.columns / 3;
    for (int i = 0; i < all.rows; ++i) {
      for (std::size_t e = all.offsets[i]; e < all.offsets[i + 1]; ++e) {
        if (all.indices[e] % 3 == axis) component.append(all.indices[e] / 3, all.values[e]);
      }
      component.endRow();
    }
    const CrsMatrix& G = *problem.highOrderGradient;
    components.push_back(distribute(component, G.getRowMap(), G.getDomainMap()));
  }
  return components;
}

void expectSuccess(kform_status status) {
  if (status != KFORM_SUCCESS) fail(kform_message());
}

}  // namespace KForm::Details
