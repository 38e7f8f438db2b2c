#include "methods/ksa/KForm_Ksa.hpp"

#include "aggregation/KForm_EnergyMinimisation.hpp"
#include "aggregation/KForm_GraphAggregation.hpp"
#include "base/KForm_Text.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "methods/ksa/KForm_CandidateKernels.hpp"

namespace KForm::Details {
namespace {

/// T on the pattern of links^degree T, filled with zeros. To save work, the products are formed with one
/// column for each aggregate, which is expanded to the aggregate's columns of T at the end.
Matrix widened(const System& A, const Matrix& links, const Fit& fit, const Aggregates& aggregates,
               const MapPtr& columns, int degree) {
  const Matrix graph = withoutDenseRows(links);
  const Matrix members = aggregateMatrix(A.context(), aggregates, graph.rows);
  Matrix reach = members;
  for (int power = 0; power < degree; ++power) reach = multiply(graph, reach);
  reach = add(reach, members);  // A row may lack its diagonal.
  const auto firsts =
      Kernels::converted<double, int>("first columns", slice(fit.firsts, 0, aggregates.count));
  if (localSize(*columns) > 0)
    Vectors::update(static_cast<double>(columns->getMinGlobalIndex()), filled("ones", firsts.size(), 1.0), 1,
                    firsts);
  const auto counts = Kernels::converted<double, int>("columns", Kernels::rowLengths(fit.firsts));
  const GlobalRows rows =
      Kernels::onWiderPattern(fit.T, reach.local, aggregates.ofNode, reach.columns->extended(firsts, 1),
                              reach.columns->extended(counts, 1));
  return alignedWithGhostRows(localised(A.context(), graph.rows, columns, rows), *A.matrix().columns);
}

}  // namespace

Candidates finestCandidates(const System& A, Field values) {
  return {std::move(values), A.matrix().rows, Kernels::sequence(A.matrix().local.rows)};
}

KsaLevel ksaLevel(const System& A, const Candidates& candidates, const Aggregates& aggregates, int degree,
                  int iterations, const Matrix* strength) {
  const MapPtr& rows = A.matrix().rows;
  const Aggregates ofUnknowns = Kernels::aggregatesOfUnknowns(aggregates, candidates.nodeOfUnknown);
  const Fit fit = Kernels::fitCandidates(A.context(), ofUnknowns, candidates.values);
  Matrix P =
      blockDiagonal(A.context(), rows,
                    contiguousMap(static_cast<int>(fit.aggregateOfColumn.size()), rows->getComm()), fit.T);
  if (degree > 0 && iterations > 0) {
    P = widened(A, strength == nullptr ? A.matrix() : *strength, fit, ofUnknowns, P.columns->map(), degree);
    const Field coarse{fit.coarse.width, P.columns->extended(fit.coarse.values, fit.coarse.width)};
    const auto factors = Kernels::gramFactors(P.local, coarse);
    minimiseEnergy(
        A, P,
        [&](const Array<double>& change) { Kernels::projectOffCandidates(P.local, coarse, factors, change); },
        iterations);
  }
  return {std::make_shared<Transfer>(A, P, LaneRoles{}),
          {fit.coarse, contiguousMap(aggregates.count, rows->getComm()), fit.aggregateOfColumn}};
}

Field basisOf(const System& A, const Cochains& cochains) {
  if (cochains.nullspace && cochains.nullspace->width > maxCandidates) {
    fail({Code::Size, "Nullspace"}, "Nullspace has ", cochains.nullspace->width, " columns. Give at most ",
         maxCandidates, ".");
  }
  if (cochains.nullspace) return normalised(*cochains.nullspace, A.matrix().comm());
  if (cochains.degree == 0) return {1, filled("constant", A.diagonal().size(), 1.0)};
  if (!hasFormBasis(cochains, cochains.degree)) {
    fail({Code::Missing, "Coordinates"}, "kSA needs a basis of ", cochains.degree,
         "-forms. Give Coordinates with ", cochains.degree, " or more axes, or a ", term("Nullspace"),
         "; or choose csa or adaptive-ksa, which need neither.");
  }
  return formBases(cochains, cochains.degree).back();
}

}  // namespace KForm::Details
