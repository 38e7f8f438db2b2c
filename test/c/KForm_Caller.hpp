#pragma once

// A caller of the C interface, whose ranks hold ranges of random lengths.

#include "KForm.h"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

struct Share {
  int first = 0;
  int size = 0;

  /// The same count always has the same shares.
  explicit Share(int count) {
    std::mt19937 generator(count);
    const MapPtr map = randomRanges(count, generator);
    size = localSize(*map);
    MPI_Scan(&size, &first, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    first -= size;
  }

  /// The rank's rows, one after another. In a real form, `parts` rows stand for one.
  std::vector<double> of(const Table& table, int parts = 1) const {
    std::vector<double> values;
    for (int i = first * parts; i < (first + size) * parts; ++i) {
      for (int j = 0; j < table.columns; ++j) values.push_back(table(i, j));
    }
    return values;
  }
};

inline Table wholeVector(const std::vector<double>& values) {
  return everywhere(
      columnOf(contiguousMap(static_cast<int>(values.size()), world()), toDevice("values", values)));
}

template <class Index = int>
struct CallersMatrix {
  Share rows;
  Share columns;
  std::vector<Index> offsets = {0};
  std::vector<Index> indices;
  std::vector<double> values;
  bool isComplex;

  /// The entries of an imaginary part follow those of the real one.
  explicit CallersMatrix(const HostMatrix& real, const HostMatrix& imaginary = {})
      : rows(real.rows), columns(real.columns), isComplex(imaginary.rows > 0) {
    for (int i = rows.first; i < rows.first + rows.size; ++i) {
      for (const HostMatrix* part : {&real, &imaginary}) {
        for (auto e = part->rows > 0 ? part->offsets[i] : 0; part->rows > 0 && e < part->offsets[i + 1];
             ++e) {
          indices.push_back(part->indices[e]);
          values.push_back(part == &real ? part->values[e] : 0);
          if (isComplex) values.push_back(part == &real ? 0 : part->values[e]);
        }
      }
      offsets.push_back(static_cast<Index>(indices.size()));
    }
  }

  kform_csr csr() const {
    constexpr int bits = 8 * sizeof(Index);
    return {rows.size, columns.size, offsets.back(),    offsets.data(), indices.data(), values.data(),
            bits,      bits,         isComplex ? 1 : 0, nullptr,        nullptr};
  }
};

inline testing::AssertionResult succeeds(kform_status status) {
  return status == KFORM_SUCCESS ? testing::AssertionSuccess()
                                 : testing::AssertionFailure() << kform_message();
}

/// Every rank has this status, and the same message with all the phrases.
inline testing::AssertionResult isBadInput(kform_status status, const std::vector<std::string>& phrases) {
  const std::string message = kform_message();
  if (broadcastText(*world(), 0, message) != message || status != KFORM_BAD_INPUT)
    return testing::AssertionFailure() << "status " << status << ": " << message;
  return refuses([&] { throw Error(message); }, phrases);
}

struct Caller {
  kform_solver solver = nullptr;

  Caller() { EXPECT_TRUE(succeeds(kform_create(MPI_COMM_WORLD, &solver))); }
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;
  ~Caller() { EXPECT_TRUE(succeeds(kform_destroy(&solver))); }

  template <class Index = int>
  void describe(const HostProblem& problem) const {
    for (std::size_t k = 0; k < problem.derivatives.size(); ++k) {
      const CallersMatrix<Index> D(problem.derivatives[k]);
      const kform_csr csr = D.csr();
      EXPECT_TRUE(succeeds(kform_set_matrix(solver, ("D" + std::to_string(k)).c_str(), &csr)));
    }
    const Share nodes(problem.coordinates.rows);
    EXPECT_TRUE(succeeds(kform_set_table(solver, "Coordinates", nodes.size, problem.coordinates.columns,
                                         nodes.of(problem.coordinates).data())));
  }

  kform_status setUp(const kform_csr& A) const { return kform_setup(solver, &A, nullptr); }
  kform_status recompute(const kform_csr& A) const { return kform_recompute(solver, &A, nullptr); }

  Table applied(const Table& b) const {
    const Share rows(b.rows);
    std::vector<double> x(rows.size, NAN);
    EXPECT_TRUE(succeeds(kform_apply(solver, rows.size, rows.of(b).data(), x.data())));
    return wholeVector(x);
  }

  Table solution(const Table& b, int parts = 1) const {
    const Share rows(b.rows / parts);
    std::vector<double> x(rows.size * parts);
    const kform_outcome* outcome = nullptr;
    EXPECT_TRUE(succeeds(kform_solve(solver, rows.size, rows.of(b, parts).data(), x.data(), &outcome)));
    if (outcome != nullptr) {
      EXPECT_TRUE(tookMeasuredIterations(outcome->iterations, *contiguousMap(rows.size, world())));
    }
    return wholeVector(x);
  }

  kform_summary summary() const {
    const kform_summary* result = nullptr;
    EXPECT_TRUE(succeeds(kform_get_summary(solver, &result)));
    return result == nullptr ? kform_summary() : *result;
  }
};

/// The matrix of one axis.
inline HostMatrix componentOf(const HostMatrix& interpolation, int axis, int axes) {
  std::vector<Triplet> entries;
  for (int j = axis; j < interpolation.columns; j += axes) entries.push_back({j, j / axes, 1});
  return product(interpolation, fromTriplets(interpolation.columns, interpolation.columns / axes, entries));
}

}  // namespace KForm::Testing
