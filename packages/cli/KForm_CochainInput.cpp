#include "cli/KForm_CochainInput.hpp"

#include "base/KForm_Text.hpp"
#include "driver/KForm_Distribution.hpp"
#include "homology/KForm_Simplices.hpp"
#include "io/KForm_IndexLists.hpp"
#include "io/KForm_OutputFiles.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_MeshSource.hpp"

namespace KForm::Details {

std::vector<int> HostCochains::cellCounts() const {
  std::vector<int> counts;
  for (const HostMatrix& D : derivatives) {
    if (counts.empty()) counts.push_back(D.columns);
    counts.push_back(D.rows);
  }
  return counts;
}

HostCochains loadCochains(const Options& options, bool needsForms, Console& console) {
  constexpr std::size_t largestSimplex = 11;
  const std::string& source = options.mesh.mesh;
  HostCochains host;
  console.progress("Reading " + source);
  console.onRoot([&] {
    if (!options.output.empty()) checkWritableFolder(options.output);
    std::string contents;
    auto mesh = tryToLoadMesh(source, options.mesh.refine, contents);
    if (!mesh) {
      std::vector<long long> ids;
      const auto listed = parseIndexLists(source, contents, largestSimplex);
      if (options.metric || options.mesh.refine > 0)
        fail(source, " is a list of simplices without coordinates. Leave out --metric and --refine.");
      host.derivatives = closureOf(listed.lists, ids).derivatives();
      host.skippedLines = listed.skippedLines;
      return;
    }
    host.mesh = std::make_unique<Mesh>(std::move(*mesh));
    host.topology = std::make_unique<Topology>(*host.mesh);
    host.coordinates = coordinatesOf(*host.mesh);
    for (int k = 0; k <= host.mesh->dimension; ++k) {
      if (k > 0) host.derivatives.push_back(host.topology->derivative(k - 1));
      if (options.metric && needsForms) host.massMatrices.push_back(massMatrix(*host.topology, k));
    }
  });
  return host;
}

CochainComplex distribute(const HostCochains& host, const CommPtr& comm) {
  HostProblem nodes{{}, host.derivatives, host.coordinates, 0};
  if (comm->getRank() == 0) nodes.A = product(transposed(host.derivatives[0]), host.derivatives[0]);
  const Problem problem = distribute(nodes, comm);
  CochainComplex cochains{{problem.derivatives.begin(), problem.derivatives.end()}, {}, problem.coordinates};
  const auto count = static_cast<int>(sumOverRanks(*comm, static_cast<long long>(host.massMatrices.size())));
  const HostMatrix none;
  for (int k = 0; k < count; ++k) {
    cochains.massMatrices.emplace_back(distribute(comm->getRank() == 0 ? host.massMatrices[k] : none,
                                                  cellsOf(cochains, k), cellsOf(cochains, k)));
  }
  return cochains;
}

MapPtr cellsOf(const CochainComplex& cochains, int degree) {
  return degree == 0 ? cochains.derivatives[0]->getDomainMap()
                     : cochains.derivatives[degree - 1]->getRangeMap();
}

}  // namespace KForm::Details
