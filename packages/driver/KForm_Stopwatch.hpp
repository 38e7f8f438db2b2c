#pragma once

#include <chrono>
#include <utility>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// The wall time of the slowest rank. All ranks use it together.
class Stopwatch {
 public:
  explicit Stopwatch(const Comm& comm) : comm_(comm), start_(now()) {}

  /// The seconds since the last lap, or since the start.
  double lap() {
    const auto before = std::exchange(start_, now());
    return std::chrono::duration<double>(start_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point now() const {
    Kokkos::fence();
    comm_.barrier();
    return std::chrono::steady_clock::now();
  }

  const Comm& comm_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace KForm::Details
