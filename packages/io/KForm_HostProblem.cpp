#include "io/KForm_HostProblem.hpp"

#include <set>

#include "base/KForm_Text.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_Plausibility.hpp"

namespace KForm::Details {
namespace {

void addTerm(HostMatrix& total, HostMatrix term) {
  if (term.rows > 0) total = total.rows == 0 ? std::move(term) : sum(total, term);
}

/// Whether no diagonal entry is positive, and some are negative.
bool isNegative(const HostMatrix& A) {
  bool hasNegative = false;
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
      if (A.indices[e] == i && A.values[e] > 0) return false;
      hasNegative = hasNegative || (A.indices[e] == i && A.values[e] < 0);
    }
  }
  return hasNegative;
}

/// A term that holds one triangle stands for a symmetric matrix, unless another term holds the other
/// triangle.
std::vector<FileMatrix> readTerms(const std::vector<std::string>& paths, std::vector<std::string>& notes) {
  std::vector<FileMatrix> terms;
  std::vector<Triangle> sides;
  for (const auto& path : paths) {
    const auto& [real, imaginary] = terms.emplace_back(readComplexMatrix(path));
    const bool isRealLarger = real.values.size() >= imaginary.values.size();
    sides.push_back(real.rows == real.columns
                        ? storedTriangle(isRealLarger ? real : imaginary, blockSizeOfMatrix(path))
                        : Triangle::Both);
  }
  const std::set<Triangle> kinds(sides.begin(), sides.end());
  for (std::size_t t = 0; t < terms.size(); ++t) {
    if (sides[t] == Triangle::Both || kinds.count(Triangle::Lower) == kinds.count(Triangle::Upper)) continue;
    for (HostMatrix* part : {&terms[t].real, &terms[t].imaginary})
      *part = mirrored(*part, blockSizeOfMatrix(paths[t]));
    notes.push_back(
        paths[t] +
        " holds one triangle. It was taken for a symmetric matrix, and the other triangle was added.");
  }
  return terms;
}

/// A negative term beside others is the -w^2 M of a wave problem, and the preconditioner gets it with the
/// other sign.
HostProblem readSum(const std::vector<std::string>& paths) {
  HostProblem total;
  HostMatrix negative;
  auto terms = readTerms(paths, total.notes);
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const std::string& path = paths[t];
    auto& [term, imaginary] = terms[t];
    if (term.rows != term.columns || term.rows == 0) {
      fail(path, " has ", term.rows, " rows and ", term.columns,
           " columns. The matrix of a system must be square and not empty: check the file's name.");
    }
    if (const int rows = std::max(total.A.rows, negative.rows); rows > 0 && term.rows != rows) {
      fail(path, " has ", term.rows, " rows but ", paths.front(), " has ", rows,
           ". The matrices are added up, so give ones of the same size.");
    }
    HostMatrix& target = isNegative(term) ? negative : total.A;
    addTerm(target, std::move(term));
    addTerm(total.imaginary, std::move(imaginary));
  }
  if (negative.rows > 0 && total.A.rows > 0) total.definite = sum(total.A, scaled(negative, -1));
  addTerm(total.A, std::move(negative));
  return total;
}

/// A gradient with Bloch phases goes into the problem, and makes it complex.
HostMatrix readGradient(const std::string& path, HostProblem& problem) {
  FileMatrix gradient = readComplexMatrix(path);
  const auto& phases = gradient.imaginary.values;
  if (std::all_of(phases.begin(), phases.end(), [](double value) { return value == 0; }))
    return std::move(gradient.real);
  if (!problem.isComplex()) problem.imaginary = fromTriplets(problem.A.rows, problem.A.rows, {});
  problem.complexGradient = gradient;
  for (HostMatrix* part : {&gradient.real, &gradient.imaginary}) {
    for (double& value : part->values) value *= value;
  }
  return sum(gradient.real, gradient.imaginary);
}

Table readAxes(const std::vector<std::string>& paths, int rows) {
  Table all;
  for (const auto& path : paths) {
    const Table axes = readTable(path, rows);
    if (all.columns > 0 && axes.rows != all.rows) {
      fail(path, " has ", axes.rows, " rows but ", paths.front(), " has ", all.rows,
           ". Give each axis as many rows.");
    }
    all.rows = axes.rows;
    all.columns += axes.columns;
    all.values.insert(all.values.end(), axes.values.begin(), axes.values.end());
  }
  return all;
}

}  // namespace

HostProblem readProblem(const ProblemFiles& files) {
  HostProblem problem = readSum(files.matrices);
  if (!files.preconditionerMatrices.empty()) {
    HostProblem given = readSum(files.preconditionerMatrices);
    if (given.A.rows != problem.A.rows)
      fail(files.preconditionerMatrices.front(), " has ", given.A.rows, " rows but the matrix has ",
           problem.A.rows, ". Give what stands for the matrix in the preconditioner.");
    if (given.isComplex() && !problem.isComplex())
      problem.imaginary = fromTriplets(problem.A.rows, problem.A.rows, {});
    problem.notes.insert(problem.notes.end(), given.notes.begin(), given.notes.end());
    problem.definite = std::move(given.A);
    problem.definiteImaginary = std::move(given.imaginary);
  }
  if (!files.waveMass.empty()) {
    FileMatrix mass = std::move(readTerms({files.waveMass}, problem.notes).front());
    if (mass.real.rows != problem.A.rows || mass.real.columns != problem.A.rows)
      fail(files.waveMass, " is ", mass.real.rows, " by ", mass.real.columns, " but the matrix has ",
           problem.A.rows, " rows. Give W, where the matrix is K - W + iB.");
    if (mass.imaginary.rows > 0 && !problem.isComplex())
      problem.imaginary = fromTriplets(problem.A.rows, problem.A.rows, {});
    problem.waveMass = {std::move(mass.real), std::move(mass.imaginary)};
    problem.definite = {};
  }
  if (!files.highOrderGradient.empty()) problem.highOrderGradient = readMatrix(files.highOrderGradient);
  if (!files.interpolation.empty()) problem.interpolation = readMatrix(files.interpolation);
  if (!files.faceInterpolation.empty()) problem.faceInterpolation = readMatrix(files.faceInterpolation);
  for (const auto& path : files.derivatives)
    problem.derivatives.push_back(files.derivatives.size() == 1 ? readGradient(path, problem)
                                                                : readMatrix(path));
  if (!files.orders.empty()) problem.orders = readTable(files.orders, problem.A.rows);
  if (!files.embedding.empty()) problem.embedding = readMatrix(files.embedding);
  const HostMatrix embedding = lowestOrderEmbedding(problem);
  const int cells = embedding.rows > 0 ? embedding.columns : problem.A.rows;
  const auto& D = problem.derivatives;
  problem.coordinates = readAxes(files.coordinates, D.empty() ? cells : D.front().columns);
  problem.nullspace = readAxes(files.nullspace, cells);
  if (!D.empty() && problem.coordinates.columns > 0 && problem.complexGradient.real.rows == 0 &&
      !coordinatesFit(D.front(), problem.coordinates)) {
    problem.notes.push_back(
        "The coordinates do not fit the gradient, which costs iterations. Check the order of the rows in " +
        files.coordinates.front() +
        ": Tpetra writes vectors rank after rank, and they need their map_ file beside them.");
  }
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

Table randomRightSide(const HostProblem& problem) {
  return problem.isComplex() ? randomRightSide(realForm(problem.A, problem.imaginary))
                             : randomRightSide(problem.A);
}

Table defaultRightSide(const HostProblem& problem) {
  if (problem.source.columns == 0) return randomRightSide(problem);
  return problem.isComplex() ? interleaved({problem.source}) : problem.source;
}

HostMatrix realForm(const HostMatrix& K, const HostMatrix& B) {
  std::vector<Triplet> entries;
  entries.reserve(2 * (K.values.size() + B.values.size()));
  for (int row = 0; row < 2 * K.rows; ++row) {
    const int i = row / 2;
    const int part = row % 2;
    for (auto e = K.offsets[i]; e < K.offsets[i + 1]; ++e)
      entries.push_back({row, 2 * K.indices[e] + part, K.values[e]});
    for (auto e = B.offsets[i]; e < B.offsets[i + 1]; ++e)
      entries.push_back({row, 2 * B.indices[e] + 1 - part, part == 0 ? -B.values[e] : B.values[e]});
  }
  return fromTriplets(2 * K.rows, 2 * K.columns, entries);
}

Table interleaved(const Parts<Table>& vectors) {
  Table both(2 * vectors.real.rows, vectors.real.columns);
  for (std::size_t v = 0; v < vectors.real.values.size(); ++v) {
    both.values[2 * v] = vectors.real.values[v];
    both.values[2 * v + 1] = vectors.isComplex() ? vectors.imaginary.values[v] : 0;
  }
  return both;
}

Parts<Table> separated(const Table& vectors) {
  Parts<Table> parts{{vectors.rows / 2, vectors.columns}, {vectors.rows / 2, vectors.columns}};
  for (std::size_t v = 0; v < vectors.values.size(); ++v)
    (v % 2 == 0 ? parts.real : parts.imaginary).values[v / 2] = vectors.values[v];
  return parts;
}

}  // namespace KForm::Details
