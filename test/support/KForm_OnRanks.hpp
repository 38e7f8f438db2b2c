#pragma once

// What the tests on several ranks share. Every rank builds the same host data and checks the same results.

#include "KForm.hpp"
#include "distributed/KForm_System.hpp"
#include "driver/KForm_Distribution.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

CommPtr world();

/// This rank by itself.
CommPtr alone();

/// Consecutive ranges of random lengths, some of them empty.
MapPtr randomRanges(int size, std::mt19937& generator);

/// Each index on a random rank.
MapPtr randomOwners(int size, std::mt19937& generator);

Matrix matrixOn(const HostMatrix& host, const MapPtr& rows, const MapPtr& columns);
SystemPtr systemOn(const HostMatrix& host, const MapPtr& rows);

/// The whole, on every rank.
Table everywhere(const MultiVector& vectors);
Table everywhere(const Operator& matrix);
Table everywhere(const Matrix& matrix);
Table everywhere(const Field& field, const MapPtr& cells);

Table appliedTo(const Operator& M, const Table& input);

/// The matrix of a linear map between vectors on the map.
Table matrixOf(const MapPtr& map, const std::function<void(const MultiVector&, MultiVector&)>& apply);

/// Whether Cholesky's factorisation of a symmetric table meets only positive pivots.
bool isPositiveDefinite(Table A);

struct Solution {
  Outcome outcome;
  Summary summary;
  Table x;
  double residual = 0;  ///< Computed on the host, apart from the solver.
};

Solution solved(const HostProblem& host, const Table& b, const Teuchos::ParameterList& parameters = {},
                const KrylovOptions& options = {}, const CommPtr& comm = world());

/// The problem reaches a true residual of 1e-8 within so many iterations.
testing::AssertionResult solvesWithin(int iterations, const HostProblem& host,
                                      const Teuchos::ParameterList& parameters = {});

}  // namespace KForm::Testing
