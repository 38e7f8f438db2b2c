#include "input/high_order/KForm_HighOrder.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "input/KForm_Checks.hpp"
#include "input/high_order/KForm_OrderKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Sorting.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

constexpr int highestOrder = 30;

/// Numbers the chosen unknowns from `base` on, in the order of their global indices.
MapPtr inAscendingOrder(const Map& unknowns, const Array<int>& chosen, GlobalOrdinal base) {
  std::vector<long long> indices;
  for (const int row : toHost(chosen)) indices.push_back(unknowns.getGlobalElement(row));
  std::vector<GlobalOrdinal> numbers;
  for (const long long place : placesInOrder(indices, *unknowns.getComm())) numbers.push_back(base + place);
  return listedMap(numbers, unknowns.getComm());
}

/// Throws unless `size`, the number of lowest-order unknowns, is the derivatives' number of cells of some
/// degree. The error starts with `name` and `fact`.
void checkLowestSize(long long size, const UserData& data, const char* name, const std::string& fact) {
  const auto& D = data.derivatives;
  bool fits = D.empty() ? size > 0 : globalSize(*D.front()->getDomainMap()) == size;
  for (const auto& derivative : D) fits = fits || globalSize(*derivative->getRangeMap()) == size;
  if (fits) return;
  std::vector<std::string> counts;
  for (std::size_t k = 0; k < D.size(); ++k)
    counts.push_back(text(globalSize(*D[k]->getRangeMap()), " ", cellName(k + 1)));
  fail({Code::Size, name}, name, fact,
       D.empty() ? "" : ", but the derivatives count " + listed(counts, "and"),
       ". The derivatives must be those of the lowest order, on the same mesh. Without them, the method "
       "adaptive-ksa takes the matrix alone.");
}

std::pair<HighOrder, MapPtr> hierarchicalSpace(const System& A, const UserData& data) {
  const Comm& comm = A.matrix().comm();
  const Field orders = checkedField(*data.orders, A.space(), "Orders", "unknowns");
  const int bad = Kernels::firstNotAnOrder(orders.values, highestOrder);
  if (orders.width != 1 || sumOverRanks(comm, bad < A.matrix().local.rows ? 1 : 0) > 0) {
    fail({Code::Value, "Orders"}, "Orders is not one column of whole numbers from 0 to ", highestOrder,
         ". Give each unknown its order or, if the basis is not hierarchical, give the method auto an ",
         term("Embedding"), ".");
  }
  const auto lowest = Kernels::indicesUpTo(orders.values, 0);
  const Matrix chosen = selection(A.context(), lowest, A.matrix().rows);
  checkLowestSize(globalSize(*chosen.rows), data, "Orders",
                  text(" has ", globalSize(*chosen.rows), " unknowns of order 0"));
  const auto& any = data.derivatives.empty() ? A.unknowns() : data.derivatives.back()->getRangeMap();
  const auto order = static_cast<int>(maxOverRanks(comm, Kernels::largestMagnitude(orders.values)));
  return {{transpose(chosen), order, orders.values, {}},
          inAscendingOrder(*A.unknowns(), lowest, indexRange(*any).least)};
}

std::pair<HighOrder, MapPtr> embeddedSpace(const System& A, const UserData& data) {
  const CrsMatrix& E = *data.embedding;
  checkUsable(E, "Embedding", *A.unknowns());
  if (globalSize(*E.getRangeMap()) != globalSize(*A.unknowns())) {
    fail({Code::Size, "Embedding"}, "Embedding has ", globalSize(*E.getRangeMap()), " rows but ", term("A"),
         " has ", globalSize(*A.unknowns()),
         ". Give it a row for each of A's unknowns, and a column for each of the lowest order.");
  }
  const Space lowest(E.getDomainMap());
  checkLowestSize(globalSize(*lowest.user), data, "Embedding",
                  text(" has ", globalSize(*lowest.user), " columns"));
  const Matrix copy =
      checkedCopy(A.context(), data.embedding, "Embedding", A.space(), "unknowns", lowest, "cells");
  return {{withoutInterpolationRounding(copy), 0, {}, {}}, lowest.user};
}

}  // namespace

std::optional<OrderReduction> orderReductionOf(const System& A, const UserData& data) {
  if (data.orders.is_null() && data.embedding.is_null()) return std::nullopt;
  if (!data.orders.is_null() && !data.embedding.is_null())
    fail({Code::Usage, "Embedding"}, "Both ", term("Orders"),
         " and Embedding are given. Keep Orders if the basis is hierarchical, and Embedding if not.");
  for (std::size_t k = 0; k < data.derivatives.size(); ++k)
    checkUsable(*data.derivatives[k], text("D", k), *A.unknowns());
  const auto [space, lowest] = data.orders.is_null() ? embeddedSpace(A, data) : hierarchicalSpace(A, data);
  if (!data.orders.is_null() && space.order == 0) return std::nullopt;
  return OrderReduction{space,
                        coarseSystem(A, unconstrainedColumns(A, space.embedding), std::nullopt, lowest)};
}

Matrix withoutInterpolationRounding(const Matrix& A) {
  const double largest = maxOverRanks(A.comm(), Kernels::largestMagnitude(A.local.values));
  return A.with(Kernels::withoutZeros(A.local, importedRounding, computedRounding * largest));
}

void checkRowsOfMap(const System& A, const CrsMatrix& matrix, const std::string& name,
                    const std::string& columnRule) {
  checkUsable(matrix, name, *A.unknowns());
  const long long rows = globalSize(*A.unknowns());
  if (globalSize(*matrix.getRangeMap()) == rows) return;
  fail({Code::Size, name}, name, " has ", globalSize(*matrix.getRangeMap()), " rows but ", term("A"), " has ",
       rows, ". Give it a row for each of A's unknowns, and a column for ", columnRule,
       globalSize(*matrix.getDomainMap()) == rows ? "; this one looks transposed." : ".");
}

Matrix checkedGradient(const System& A, const CrsMatrixPtr& G, const std::string& name) {
  checkRowsOfMap(A, *G, name, "each node of A's order");
  return withoutInterpolationRounding(
      checkedCopy(A.context(), G, name, A.space(), "unknowns", Space(G->getDomainMap()), "nodes"));
}

std::optional<Matrix> highOrderGradientOf(const System& A, const UserData& data, const Cochains& cochains) {
  const CrsMatrixPtr& G = data.highOrderGradient;
  if (G.is_null()) return std::nullopt;
  const std::string name = "High-order gradient";
  if (cochains.degree != 1)
    fail({Code::Usage, name}, name, " is for a system on edges, but ", term("A"), "'s unknowns are ",
         cochains.degree, "-forms. Leave it out.");
  return checkedGradient(A, G, name);
}

}  // namespace KForm::Details
