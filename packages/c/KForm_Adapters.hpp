#pragma once

// What the adapters need beside KForm.h. It is not installed.

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "KForm.h"

namespace KForm::Details {

/// Unless MPI runs, starts it for this process alone, whatever job that belongs to. Returns whether it did.
bool startMpiAlone();

/// KFORM_BAD_INPUT on all ranks if any has a complaint, which then is the message.
kform_status agreeOnInput(kform_solver solver, const std::string& complaint);

/// The keys of the terms in kform_message(), as in Message::keys.
std::vector<std::string> keysOfLastMessage();

/// The same for each problem of the handle's last diagnosis. It does not communicate.
kform_status keysOfProblems(kform_solver solver, std::vector<std::vector<std::string>>& keys);

/// The inputs that kform_set_table takes, and the usual ones of kform_set_matrix.
inline constexpr std::array tableNames = {"Coordinates", "Nullspace", "Orders"};
inline constexpr std::array matrixNames = {
    "D0", "D1", "Embedding", "High-order gradient", "Interpolation", "Face interpolation", "Wave mass"};

/// A rank's part of the vectors of one cycle, in host memory.
struct CycleVectors {
  int64_t rows = 0;
  const double* b = nullptr;
  double* x = nullptr;
  int columns = 1;
  int64_t bStride = 0;  ///< From the start of one column to that of the next.
  int64_t xStride = 0;
  bool startsFromX = false;    ///< x += M (b - A x), in place of x = M b. The same on all ranks.
  const char* complaint = "";  ///< What the adapter has found wrong with them on this rank.
  bool isTransposed = false;   ///< x = M^T b. It excludes startsFromX.
};

/// As kform_apply, but the ranks compare their vectors only until one call on a set-up has passed, so later
/// calls make no reduction. A rank whose vectors are wrong then takes part with zeros, and alone gets
/// KFORM_FAILURE.
kform_status applyCycle(kform_solver solver, const CycleVectors& vectors);

/// Every handle begins with these bytes, which are zero at first. hypre reads them if it is given the handle
/// as one of its solvers.
struct alignas(std::max_align_t) HandleHead {
  std::array<std::byte, 4096> bytes = {};
};

/// Copies `size` bytes to the start of the handle's head. It does not communicate.
kform_status writeHead(kform_solver solver, const void* bytes, std::size_t size);

struct PlainParameter {
  std::string name;
  std::string description;
  std::string defaultValue;
  bool isSwitch = false;
};

/// Those that kform_set_parameter takes.
std::vector<PlainParameter> plainParameters();

/// As HodgeParts. A potential that does not exist is empty.
struct FormParts {
  std::vector<double> exact;
  std::vector<double> coexact;
  std::vector<double> harmonic;
  std::vector<double> alpha;
  std::vector<double> beta;
  bool converged = false;
};

/// The Hodge decomposition on the handle's D0, D1, ... and, if it has them, M0, M1, ...
kform_status decomposeForm(kform_solver solver, int degree, int64_t rows, const double* form,
                           FormParts& parts);

}  // namespace KForm::Details
