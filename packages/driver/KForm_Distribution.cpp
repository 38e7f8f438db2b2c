#include "driver/KForm_Distribution.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Export.hpp>
#include <algorithm>
#include <cmath>

#include "base/KForm_Compatibility.hpp"
#include "driver/KForm_Partition.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {
namespace {

using Owners = std::vector<int>;

int fromRoot(const Comm& comm, int value) {
  Teuchos::broadcast(comm, 0, 1, &value);
  return value;
}

/// All the map's indices on rank 0, in order.
MapPtr onRoot(const Map& map) {
  return contiguousMap(map.getComm()->getRank() == 0 ? static_cast<int>(globalSize(map)) : 0, map.getComm());
}

Owners blocks(int size, int ranks) {
  Owners owners(size);
  for (int i = 0; i < size; ++i) owners[i] = static_cast<int>(static_cast<long long>(i) * ranks / size);
  return owners;
}

/// The degree of the matrix's unknowns, or -1 if the derivatives do not fit it or each other.
int fittingDegree(const HostProblem& host) {
  const auto& D = host.derivatives;
  int degree = D.empty() || D.front().columns == host.A.rows ? 0 : -1;
  for (std::size_t k = 0; k < D.size(); ++k) {
    if (k > 0 && D[k].columns != D[k - 1].rows) return -1;
    if (D[k].rows == host.A.rows && (degree < 0 || host.degree != degree)) degree = static_cast<int>(k) + 1;
  }
  return degree;
}

/// For each cell of the given degree, the position of one of its nodes.
Table positionsOf(const HostProblem& host, int degree) {
  Table points = host.coordinates;
  const int nodes = host.derivatives.empty() ? host.A.rows : host.derivatives.front().columns;
  const bool isFinite =
      std::all_of(points.values.begin(), points.values.end(), [](double x) { return std::isfinite(x); });
  if (points.rows != nodes || points.columns > 3 || !isFinite) return {};
  for (int k = 0; k < degree; ++k) {
    const HostMatrix& D = host.derivatives[k];
    Table next(D.rows, points.columns);
    for (int i = 0; i < D.rows; ++i) {
      auto e = D.offsets[i];
      while (e < D.offsets[i + 1] && D.values[e] == 0) ++e;
      for (int axis = 0; axis < points.columns && e < D.offsets[i + 1]; ++axis)
        next(i, axis) = points(D.indices[e], axis);
    }
    points = std::move(next);
  }
  return points;
}

/// Gives each row of D the owner of its first column.
Owners followColumns(const HostMatrix& D, const Owners& columns) {
  Owners owners(D.rows);
  for (int i = 0; i < D.rows; ++i)
    owners[i] = D.offsets[i] < D.offsets[i + 1] ? columns[D.indices[D.offsets[i]]] : 0;
  return owners;
}

/// The owners of the cells of each degree.
std::vector<Owners> ownersOfCells(const HostProblem& host, int degree, int ranks) {
  const auto& D = host.derivatives;
  std::vector<Owners> owners(D.size() + 1);
  const Table positions = positionsOf(host, degree);
  // A couples its constrained rows to nothing, so it would leave their cells scattered over the ranks.
  const bool addsNeighbours = positions.columns == 0 && degree > 0;
  owners[degree] =
      addsNeighbours
          ? partitionRows(sum(host.A, product(D[degree - 1], transposed(D[degree - 1]))), positions, ranks)
          : partitionRows(host.A, positions, ranks);
  for (int k = degree; k > 0; --k) owners[k - 1] = followColumns(transposed(D[k - 1]), owners[k]);
  for (std::size_t k = degree; k < D.size(); ++k) owners[k + 1] = followColumns(D[k], owners[k]);
  return owners;
}

MapPtr mapOfRealForm(const Map& indices) {
  std::vector<GlobalOrdinal> pairs;
  for (const auto index : localElements(indices)) pairs.insert(pairs.end(), {2 * index, 2 * index + 1});
  return listedMap(pairs, indices.getComm());
}

void distributeMatrices(const HostProblem& host, MapPtr unknowns, Problem& problem) {
  const CommPtr comm = unknowns->getComm();
  problem.isComplex = fromRoot(*comm, host.imaginary.rows) > 0;
  if (problem.isComplex) unknowns = mapOfRealForm(*unknowns);
  const auto spread = [&](const HostMatrix& real, const HostMatrix& imaginary) {
    return problem.isComplex ? distribute(realForm(real, imaginary), unknowns, unknowns)
                             : distribute(real, unknowns, unknowns);
  };
  problem.A = spread(host.A, host.imaginary);
  if (fromRoot(*comm, host.definite.rows) > 0)
    problem.definite =
        spread(host.definite, host.definiteImaginary.rows > 0 ? host.definiteImaginary : host.imaginary);
  if (const auto& [real, imaginary] = host.waveMass; fromRoot(*comm, real.rows) > 0)
    problem.waveMass = spread(real, imaginary.rows > 0 ? imaginary : fromTriplets(real.rows, real.rows, {}));
}

/// Where everything goes. The degree is -1 if the inputs do not fit each other.
struct Layout {
  int degree = -1;
  std::vector<Owners> cells;
  Owners unknowns;
};

/// An unknown of high order goes where a lowest-order one that it is coupled to is.
Layout layoutOf(const HostProblem& host, int ranks) {
  const HostMatrix embedding = lowestOrderEmbedding(host);
  if (embedding.rows != host.A.rows || embedding.columns == 0) {
    if (host.derivatives.empty() && host.highOrderGradient.rows == host.A.rows) {
      const auto cells = ownersOfCells({host.A, {host.highOrderGradient}, {}, 1}, 1, ranks);
      return {0, {cells[1]}, cells[1]};
    }
    const int degree = fittingDegree(host);
    if (degree < 0) return {};
    const auto cells = ownersOfCells(host, degree, ranks);
    return {degree, cells, cells[degree]};
  }
  const HostMatrix couplings = product(host.A, embedding);
  Layout layout = layoutOf(
      {product(transposed(embedding), couplings), host.derivatives, host.coordinates, host.degree}, ranks);
  if (layout.degree >= 0) layout.unknowns = followColumns(couplings, layout.unknowns);
  return layout;
}

}  // namespace

Teuchos::ParameterList Problem::parameters(Teuchos::ParameterList given) const {
  auto& data = given.sublist("user data");
  for (std::size_t k = 0; k < derivatives.size(); ++k) data.set("D" + std::to_string(k), derivatives[k]);
  if (!coordinates.is_null()) data.set("Coordinates", coordinates);
  if (!nullspace.is_null()) data.set("Nullspace", nullspace);
  if (!orders.is_null()) data.set("Orders", orders);
  if (!embedding.is_null()) data.set("Embedding", embedding);
  if (!highOrderGradient.is_null()) data.set("High-order gradient", highOrderGradient);
  if (!interpolation.is_null()) data.set("Interpolation", interpolation);
  if (!faceInterpolation.is_null()) data.set("Face interpolation", faceInterpolation);
  if (!waveMass.is_null()) data.set("Wave mass", waveMass);
  if (isComplex) given.set("problem: complex", true);
  if (isComplex && !definite.is_null()) given.set("problem: indefinite", true);
  if (degree && !given.isParameter("form degree")) given.set("form degree", *degree);
  return given;
}

Problem distribute(const HostProblem& host, const CommPtr& comm) {
  const int ranks = comm->getSize();
  const int count = fromRoot(*comm, static_cast<int>(host.derivatives.size()));
  Layout layout;
  runTogether(*comm, [&] {
    if (comm->getRank() == 0 && ranks > 1) layout = layoutOf(host, ranks);
  });
  const int degree = fromRoot(*comm, layout.degree);
  layout.cells.resize(count + 1);
  layout.cells.push_back(std::move(layout.unknowns));
  std::vector<MapPtr> maps;
  for (int k = 0; k <= count + 1 && degree >= 0; ++k) maps.push_back(mapOfOwners(layout.cells[k], comm));
  const auto mapFor = [&](int k, int size) {
    const bool fits = degree >= 0 && fromRoot(*comm, size) == globalSize(*maps[k]);
    return fits ? maps[k] : mapOfOwners(blocks(size, ranks), comm);
  };

  Problem problem;
  const MapPtr unknowns = mapFor(count + 1, host.A.rows);
  distributeMatrices(host, unknowns, problem);
  const HostMatrix none;
  for (int k = 0; k < count; ++k) {
    const HostMatrix& D = comm->getRank() == 0 ? host.derivatives[k] : none;
    const MapPtr rows = mapFor(k + 1, D.rows);
    problem.derivatives.push_back(distribute(D, rows, mapFor(k, D.columns)));
  }
  if (const auto& [real, imaginary] = host.complexGradient; fromRoot(*comm, real.rows) > 0) {
    auto& G = problem.derivatives.front();
    G = distribute(realForm(real, imaginary), mapOfRealForm(*G->getRangeMap()),
                   mapOfRealForm(*G->getDomainMap()));
  }
  if (fromRoot(*comm, host.coordinates.columns) > 0) {
    problem.coordinates = distribute(host.coordinates, mapFor(0, host.coordinates.rows));
  }
  if (fromRoot(*comm, host.nullspace.columns) > 0)
    problem.nullspace = distribute(host.nullspace, mapFor(degree, host.nullspace.rows));
  if (fromRoot(*comm, host.orders.columns) > 0)
    problem.orders = distribute(host.orders, mapFor(count + 1, host.orders.rows));
  if (fromRoot(*comm, host.embedding.rows) > 0) {
    const MapPtr rows = mapFor(count + 1, host.embedding.rows);
    problem.embedding = distribute(host.embedding, rows, mapFor(degree, host.embedding.columns));
  }
  const auto byNodes = [&](const HostMatrix& map) -> Teuchos::RCP<CrsMatrix> {
    if (fromRoot(*comm, map.rows) == 0) return {};
    const int k = count > 1 && fromRoot(*comm, map.rows - host.A.rows) != 0 ? 1 : count + 1;
    const Owners& rows = layout.cells[k];
    const bool fits = rows.size() == static_cast<std::size_t>(map.rows);
    const MapPtr rowMap = mapFor(k, map.rows);
    return distribute(
        map, rowMap,
        mapOfOwners(fits ? followColumns(transposed(map), rows) : blocks(map.columns, ranks), comm));
  };
  problem.highOrderGradient = byNodes(host.highOrderGradient);
  problem.interpolation = byNodes(host.interpolation);
  problem.faceInterpolation = byNodes(host.faceInterpolation);
  if (const int given = fromRoot(*comm, host.degree.value_or(-1)); given >= 0) problem.degree = given;
  return problem;
}

MapPtr mapOfOwners(const std::vector<int>& owners, const CommPtr& comm) {
  if (comm->getSize() == 1) return contiguousMap(static_cast<int>(owners.size()), comm);
  std::vector<std::vector<int>> lists(comm->getSize());
  for (int i = 0; i < static_cast<int>(owners.size()) && comm->getRank() == 0; ++i)
    lists[owners[i]].push_back(i);
  std::vector<int> sizes(lists.size());
  std::transform(lists.begin(), lists.end(), sizes.begin(),
                 [](const auto& list) { return static_cast<int>(list.size()); });
  int size = 0;
  Teuchos::scatter(sizes.data(), 1, &size, 1, 0, *comm);
  auto& mine = lists[0];
  mine.resize(size);
  if (comm->getRank() > 0) Teuchos::receive(*comm, 0, size, mine.data());
  for (int rank = 1; rank < comm->getSize() && comm->getRank() == 0; ++rank) {
    Teuchos::send(*comm, sizes[rank], lists[rank].data(), rank);
  }
  return listedMap({mine.begin(), mine.end()}, comm);
}

Teuchos::RCP<CrsMatrix> distribute(const HostMatrix& host, const MapPtr& rows, const MapPtr& columns) {
  using Local = CrsMatrix::local_matrix_device_type;
  const bool isAlone = rows->getComm()->getSize() == 1;
  const HostMatrix none;
  const HostMatrix& part = rows->getComm()->getRank() == 0 ? host : none;
  const auto copied = [](const auto& values) {
    using Value = typename std::decay_t<decltype(values)>::value_type;
    Kokkos::View<Value*, Node::device_type> view(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::input"), values.size());
    Kokkos::deep_copy(view, Kokkos::View<const Value*, Kokkos::HostSpace>(values.data(), values.size()));
    return view;
  };
  const Local local("KForm::input", part.rows, part.columns, part.values.size(), copied(part.values),
                    copied(part.offsets), copied(part.indices));
  if (isAlone) return Teuchos::rcp(new CrsMatrix(local, rows, columns, columns, rows));
  const MapPtr rootRows = onRoot(*rows);
  const MapPtr rootColumns = onRoot(*columns);
  return redistributed(CrsMatrix(local, rootRows, rootColumns, rootColumns, rootRows), rows, columns);
}

Teuchos::RCP<MultiVector> distribute(const Table& host, const MapPtr& rows) {
  MultiVector whole(onRoot(*rows), fromRoot(*rows->getComm(), host.columns));
  {
    const auto view = whole.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int j = 0; j < view.extent_int(1); ++j) {
      for (int i = 0; i < view.extent_int(0); ++i) view(i, j) = host(i, j);
    }
  }
  auto vectors = Teuchos::rcp(new MultiVector(rows, whole.getNumVectors()));
  vectors->doImport(whole, Tpetra::Import<>(whole.getMap(), rows), Tpetra::INSERT);
  return vectors;
}

Table collect(const MultiVector& vectors) {
  MultiVector whole(onRoot(*vectors.getMap()), vectors.getNumVectors());
  whole.doExport(vectors, Tpetra::Export<>(vectors.getMap(), whole.getMap()), Tpetra::INSERT);
  const auto view = whole.getLocalViewHost(Tpetra::Access::ReadOnly);
  Table table(view.extent_int(0), view.extent_int(1));
  for (int j = 0; j < table.columns; ++j) {
    for (int i = 0; i < table.rows; ++i) table(i, j) = view(i, j);
  }
  return table;
}

}  // namespace KForm::Details
