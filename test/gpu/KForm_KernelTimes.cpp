#include "KForm_KernelTimes.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <iomanip>
#include <map>
#include <ostream>
#include <string>
#include <vector>

namespace KForm::Details {
namespace {

namespace Tools = Kokkos::Tools::Experimental;

struct KernelTime {
  double seconds = 0;
  int launches = 0;
};

std::map<std::string, KernelTime> kernelTimes;
std::vector<std::pair<std::string, double>> running;  // A copy may launch a kernel.
Kokkos::Timer kernelClock;

void beginKernel(const char* label) {
  Kokkos::fence();
  running.emplace_back(label, kernelClock.seconds());
}

void endKernel() {
  Kokkos::fence();
  const auto [label, start] = running.back();
  running.pop_back();
  if (!running.empty()) return;
  kernelTimes[label].seconds += kernelClock.seconds() - start;
  ++kernelTimes[label].launches;
}

void timeKernels(bool isOn) {
  const auto begin = +[](const char* label, std::uint32_t, std::uint64_t*) { beginKernel(label); };
  const auto end = +[](std::uint64_t) { endKernel(); };
  const auto beginCopy =
      +[](Kokkos_Profiling_SpaceHandle, const char*, const void*, Kokkos_Profiling_SpaceHandle, const char*,
          const void*, std::uint64_t) { beginKernel("copies"); };
  Tools::set_begin_parallel_for_callback(isOn ? begin : nullptr);
  Tools::set_begin_parallel_reduce_callback(isOn ? begin : nullptr);
  Tools::set_begin_parallel_scan_callback(isOn ? begin : nullptr);
  Tools::set_begin_deep_copy_callback(isOn ? beginCopy : nullptr);
  Tools::set_end_parallel_for_callback(isOn ? end : nullptr);
  Tools::set_end_parallel_reduce_callback(isOn ? end : nullptr);
  Tools::set_end_parallel_scan_callback(isOn ? end : nullptr);
  Tools::set_end_deep_copy_callback(isOn ? endKernel : nullptr);
}

}  // namespace

void printKernelTimes(std::ostream& stream, const std::function<void()>& work) {
  constexpr std::size_t longestLabel = 100;
  kernelTimes.clear();
  timeKernels(true);
  const Kokkos::Timer whole;
  work();
  double rest = whole.seconds();
  timeKernels(false);
  std::vector<std::pair<std::string, KernelTime>> rows(kernelTimes.begin(), kernelTimes.end());
  for (const auto& row : rows) rest -= row.second.seconds;
  rows.emplace_back("the host's own work, and allocations", KernelTime{rest, 0});
  std::sort(rows.begin(), rows.end(),
            [](const auto& a, const auto& b) { return a.second.seconds > b.second.seconds; });
  stream << "          ms  launches\n" << std::fixed << std::setprecision(3);
  for (const auto& [label, time] : rows)
    stream << std::setw(12) << 1e3 * time.seconds << std::setw(10) << time.launches << "  "
           << label.substr(0, longestLabel) << '\n';
  stream << std::defaultfloat << std::flush;
}

}  // namespace KForm::Details
