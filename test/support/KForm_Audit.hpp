#pragma once

// What the code asks of Kokkos, as its tools see it: launches, waits, memory and copies.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace KForm::Testing {

/// Call it once, before any audit.
void listenToKFormsEvents();

/// The exchanges of halos on communicators of that size, since the last call.
int takeExchangesAmong(int ranks);

/// Records while it lives.
class Audit {
 public:
  /// How often something has happened, by its label.
  using Counts = std::map<std::string, int>;

  struct Record {
    /// The work items of each of KForm's own launches, by its label. -1 if its policy has not told them.
    std::map<std::string, std::vector<long long>> workItems;
    Counts launches;
    /// All that makes the host wait for a device: reductions and scans with a result on the host, deep
    /// copies, and fences that find work in flight. Kokkos reports no fences before its version 3.5.
    Counts waits;
    Counts allocations;
    int copiesToTheHost = 0;
    std::uint64_t bytes = 0;
    std::uint64_t peakBytes = 0;
    std::map<const void*, std::uint64_t> blocks;
  };

  Audit();
  Audit(const Audit&) = delete;
  Audit& operator=(const Audit&) = delete;
  ~Audit();

  static Record& record();
};

int totalOf(const Audit::Counts& counts);

}  // namespace KForm::Testing
