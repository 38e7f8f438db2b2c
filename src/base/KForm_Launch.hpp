#pragma once

// Where kernels run, and what they tell Kokkos's tools.

#include <Kokkos_Core.hpp>
#include <string>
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

/// Sends Kokkos's tools the event "KForm::<quantity>=<value>", if one listens. Kokkos itself tells them
/// little more than the name of a launch.
inline void tellTools(const char* quantity, long long value) {
  if (Kokkos::Tools::profileLibraryLoaded())
    Kokkos::Tools::markEvent(std::string("KForm::") + quantity + '=' + std::to_string(value));
}

namespace Kernels {

/// The policy of a loop from 0 up to `count`.
template <class Index>
auto items(Index count) {
  tellTools("work items", static_cast<long long>(count));
  return Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>(0, count);
}

}  // namespace Kernels

}  // namespace KForm::Details
