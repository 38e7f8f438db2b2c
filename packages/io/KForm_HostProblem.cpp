#include "io/KForm_HostProblem.hpp"

#include "base/KForm_Text.hpp"
#include "io/KForm_MatrixFiles.hpp"

namespace KForm::Details {
namespace {

HostMatrix readSum(const std::vector<std::string>& paths) {
  HostMatrix A;
  for (const auto& path : paths) {
    HostMatrix term = readMatrix(path);
    if (term.rows != term.columns || term.rows == 0) {
      fail(path, " has ", term.rows, " rows and ", term.columns,
           " columns. The matrix of a system must be square and not empty: check the file's name.");
    }
    if (A.rows > 0 && term.rows != A.rows) {
      fail(path, " has ", term.rows, " rows but ", paths.front(), " has ", A.rows,
           ". The matrices are added up, so give ones of the same size.");
    }
    A = A.rows == 0 ? std::move(term) : sum(A, term);
  }
  return A;
}

Table readCoordinates(const std::vector<std::string>& paths, int nodes) {
  Table all;
  for (const auto& path : paths) {
    const Table axes = readTable(path, nodes);
    if (all.columns > 0 && axes.rows != all.rows) {
      fail(path, " has ", axes.rows, " rows but ", paths.front(), " has ", all.rows,
           ". Give each axis one row for each node.");
    }
    all.rows = axes.rows;
    all.columns += axes.columns;
    all.values.insert(all.values.end(), axes.values.begin(), axes.values.end());
  }
  return all;
}

}  // namespace

HostProblem readProblem(const ProblemFiles& files) {
  HostProblem problem;
  problem.A = readSum(files.matrices);
  for (const auto& path : files.derivatives) problem.derivatives.push_back(readMatrix(path));
  if (!files.orders.empty()) problem.orders = readTable(files.orders, problem.A.rows);
  if (!files.embedding.empty()) problem.embedding = readMatrix(files.embedding);
  const HostMatrix embedding = lowestOrderEmbedding(problem);
  const int cells = embedding.rows > 0 ? embedding.columns : problem.A.rows;
  const auto& D = problem.derivatives;
  problem.coordinates = readCoordinates(files.coordinates, D.empty() ? cells : D.front().columns);
  // Whoever gives a derivative that maps onto the unknowns means it, even if the sizes allow another reading.
  if (!D.empty() && D.back().rows == cells) problem.degree = static_cast<int>(D.size());
  return problem;
}

HostMatrix lowestOrderEmbedding(const HostProblem& problem) {
  if (problem.orders.columns == 0) return problem.embedding;
  HostMatrix embedding;
  for (int i = 0; i < problem.orders.rows; ++i) {
    if (problem.orders(i, 0) == 0) embedding.append(embedding.columns++, 1);
    embedding.endRow();
  }
  return embedding;
}

Table randomRightSide(const HostMatrix& A) { return product(A, randomTable(A.columns, 1, 1)); }

}  // namespace KForm::Details
