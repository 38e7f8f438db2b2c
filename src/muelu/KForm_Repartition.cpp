#include "muelu/KForm_Repartition.hpp"

#include <MueLu_FactoryManager.hpp>
#include <MueLu_RepartitionFactory.hpp>
#include <MueLu_Zoltan2Interface.hpp>

#include "base/KForm_Timer.hpp"
#include "cochain/KForm_ThinCells.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Migration.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_Scopes.hpp"

namespace KForm::Details {
namespace {

/// Whether so many edges join two ranks that the nodes seem to be distributed at random. False if the ranks
/// have few nodes each, since any partition then cuts many edges.
bool areNodesScattered(const Matrix& gradient, const Array<const double>& isCut) {
  constexpr double largestCutShare = 0.4;
  constexpr long long minNodesPerRank = 150;
  const Comm& comm = gradient.comm();
  if (globalSize(*gradient.columns->map()) < minNodesPerRank * comm.getSize()) return false;
  return totalOverRanks(comm, Vectors::dot(isCut, isCut)) >
         largestCutShare * static_cast<double>(globalSize(*gradient.rows));
}

/// A selection matrix, whose row i picks the node that moves to place i of a new partition. Empty if all
/// stay.
std::optional<Matrix> partitionedNodes(const Matrix& gradient) {
  const System graph(gram(patternOf(gradient)));
  const MapPtr places = repartitioned(graph, gradient.comm().getSize());
  if (places.is_null()) return std::nullopt;
  return transpose(migrationOf(graph, *places)->matrix());
}

/// A selection matrix as above, which gathers on one rank the nodes that very short edges join, as across a
/// thin gap. Such nodes must share an aggregate. A group of more than maxTwins nodes stays where it is.
std::optional<Matrix> nodesWithTheirTwins(const Cochains& cochains, const Array<const double>& isCut) {
  constexpr int maxTwins = 8;
  if (!cochains.coordinates) return std::nullopt;
  const Matrix& gradient = cochains.derivatives.front();
  const auto isShort = shortEdges(gradient, *cochains.coordinates);
  if (totalOverRanks(gradient.comm(), Vectors::dot(Vectors::products(isCut, isCut), isShort)) == 0)
    return std::nullopt;
  const auto all = filled("ones", gradient.columns->owned(), 1.0);
  return gatheredComponents(gradient.context(), gradient.columns->map(), componentLabels(gradient, isShort),
                            all, maxTwins);
}

}  // namespace

MapPtr repartitioned(const System& A, int parts) {
  const SetUpScope surroundings;
  const Matrix& matrix = A.matrix();
  Matrix graph = patternOf(matrix);
  if (parts > 1) graph = symmetricPart(graph);
  MueLu::Level level;
  level.SetFactoryManager(Teuchos::rcp(new MueLu::FactoryManager<Scalar, LocalOrdinal, GlobalOrdinal, Node>));
  level.SetLevelID(1);
  level.setlib(Xpetra::UseTpetra);
  storeOperator(level, "A", levelOperator(std::make_shared<const System>(graph), false),
                MueLu::NoFactory::get());
  level.Set("number of partitions", parts);

  const auto partitioner =
      Teuchos::rcp(new MueLu::Zoltan2Interface<Scalar, LocalOrdinal, GlobalOrdinal, Node>);
  const auto options = Teuchos::parameterList();
  // Without a seed, each set-up would go on in one sequence of random numbers, and give other levels.
  options->set("algorithm", "phg").sublist("zoltan_parameters").set("DEBUG_LEVEL", "0").set("SEED", "1");
  partitioner->SetParameter("ParameterList", Teuchos::ParameterEntry(options.getConst()));
  MueLu::RepartitionFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node> mover;
  mover.SetFactory("Partition", partitioner);
  level.Request("Importer", &mover);
  const auto importer =
      level.Get<Teuchos::RCP<const Xpetra::Import<LocalOrdinal, GlobalOrdinal, Node>>>("Importer", &mover);
  return importer.is_null() ? MapPtr() : Xpetra::toTpetra(importer->getTargetMap());
}

Input withCompactNodes(Input input) {
  if (input.cochains->degree == 0 || input.cochains->interpolation ||
      input.system->matrix().comm().getSize() == 1)
    return input;
  const Timer timer(input.system->context(), "repartitioning");
  Cochains cochains = *input.cochains;
  Matrix& gradient = cochains.derivatives.front();
  const auto ranks = filled<double>("ranks", gradient.columns->owned(), gradient.comm().getRank());
  const auto isCut = Kernels::signs(times(gradient.with(Kernels::signs(gradient.local)), ranks));
  const auto sources =
      areNodesScattered(gradient, isCut) ? partitionedNodes(gradient) : nodesWithTheirTwins(cochains, isCut);
  if (!sources) return input;
  const Matrix targets = transpose(*sources);
  gradient = multiply(gradient, targets);
  if (cochains.coordinates) cochains.coordinates = selected(*sources, *cochains.coordinates);
  input.cochains = std::make_shared<Cochains>(std::move(cochains));
  if (!input.highOrder) return input;
  input.highOrder->cochains = input.cochains;
  if (auto& vertices = input.highOrder->vertices) vertices = multiply(*vertices, targets);
  return input;
}

}  // namespace KForm::Details
