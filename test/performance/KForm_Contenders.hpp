#pragma once

// KForm and its peers, each from having its own kind of input to having the solution.

#include <nlohmann/json.hpp>

#include "KForm_Cases.hpp"
#include "driver/KForm_Distribution.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {

inline constexpr double benchmarkTolerance = 1e-8;
inline constexpr int benchmarkIterationLimit = 2000;

/// KForm's Krylov method, for a peer. It stops on the residual alone, as the peers' own methods do.
inline KrylovOptions optionsForPeers(const std::string& solver) {
  return onResidualAlone({solver, benchmarkTolerance, benchmarkIterationLimit});
}

/// By the names of bench_peers.py.
using PeerSettings = nlohmann::json;

struct Timing {
  int iterations = 0;
  double setup = 0;
  double solve = 0;
};

/// Sets up and solves A x = b from a zero guess.
using Run = std::function<Timing(const MultiVector& b, MultiVector& x)>;

/// These do the untimed work: they bring the input into the form that the solver takes.
Run prepareKForm(const Problem& problem, const Teuchos::ParameterList& parameters);
/// KForm's preconditioner under a CG that multiplies by A, as those of other packages do.
Run prepareBelos(const Problem& problem);
Run prepareC(const Problem& problem, const CaseData& data);
/// With AMS or ADS or, without settings, with KForm's adapter.
Run prepareHypre(const Problem& problem, const CaseData& data, const std::optional<PeerSettings>& settings);
Run preparePetsc(const Problem& problem, const CaseData& data, const std::optional<PeerSettings>& settings);
Run prepareComplexHypre(const Problem& problem, const PeerSettings& settings);
/// With Gauss-Seidel or, given a "degree", as for a GPU: with Chebyshev, and its set-up in Kokkos kernels.
Run prepareRefMaxwell(const Problem& problem, const HostMatrix& mass, const PeerSettings& settings);

}  // namespace KForm::Details
