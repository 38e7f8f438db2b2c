#pragma once

// Where kernels run, and which of the two sets of algorithms they follow.

#include <Kokkos_Core.hpp>
#include <type_traits>
#include <utility>

// The kernels' own tests are also built on a Kokkos without Trilinos.
#ifndef KFORM_WITHOUT_TPETRA
#include <Tpetra_Details_DefaultTypes.hpp>
#endif

namespace KForm::Details {

#ifdef KFORM_WITHOUT_TPETRA
using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using MemorySpace = ExecutionSpace::memory_space;
#else
using ExecutionSpace = Tpetra::Details::DefaultTypes::node_type::execution_space;
using MemorySpace = Tpetra::Details::DefaultTypes::node_type::memory_space;
#endif

inline constexpr bool runsOnHost =
    static_cast<bool>(Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible);

#ifdef KOKKOS_ENABLE_SERIAL
inline constexpr bool runsSerially = std::is_same_v<ExecutionSpace, Kokkos::Serial>;
#else
inline constexpr bool runsSerially = false;
#endif

/// The host's algorithms give each thread a long block of rows. The device's have parallelism in proportion
/// to the rows. Either runs in any execution space.
enum class KernelPath { Host, Device };

inline thread_local KernelPath kernelPath = runsOnHost ? KernelPath::Host : KernelPath::Device;

inline bool onDevicePath() { return kernelPath == KernelPath::Device; }

/// Chooses the path for the rest of the scope.
class KernelScope {
 public:
  explicit KernelScope(KernelPath path) : before_(std::exchange(kernelPath, path)) {}
  KernelScope(const KernelScope&) = delete;
  KernelScope& operator=(const KernelScope&) = delete;
  ~KernelScope() { kernelPath = before_; }

 private:
  KernelPath before_;
};

/// The independent work items of the latest policy. Kokkos tells its tools only the name of a launch, so a
/// tool that audits the parallelism reads this.
inline thread_local long long latestWorkItems = 0;

/// Nor does Kokkos tell them whether the host waits for a reduction. One that stays on the device sets this.
inline thread_local bool isLatestSumQueued = false;

/// What the products of sparse matrices with vectors have had to read and write so far, for a tool that
/// compares their time with the memory's bandwidth.
inline thread_local double bytesOfProducts = 0;

namespace Kernels {

/// The policy of a loop from 0 up to `count`.
template <class Index>
auto items(Index count) {
  latestWorkItems = static_cast<long long>(count);
  return Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>(0, count);
}

}  // namespace Kernels

}  // namespace KForm::Details
