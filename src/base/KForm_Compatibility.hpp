#pragma once

// Everything that differs between the versions of Trilinos.

#include <Trilinos_version.h>

#include <Tpetra_Details_Behavior.hpp>

#include "base/KForm_Types.hpp"

namespace KForm::Details {

#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
inline int localSize(const Map& map) { return static_cast<int>(map.getLocalNumElements()); }
inline auto localElements(const Map& map) { return map.getLocalElementList(); }
#else
inline int localSize(const Map& map) { return static_cast<int>(map.getNodeNumElements()); }
inline auto localElements(const Map& map) { return map.getNodeElementList(); }
#endif

/// In a W-cycle, MueLu 17 visits the coarse level twice from "W cycle start level" on. Older versions do so
/// on the levels up to that one.
inline constexpr bool wCycleBeginsAtStartLevel = TRILINOS_MAJOR_VERSION >= 17;

/// Whether Kokkos::initialize may be called. Newer versions cannot start again after Kokkos::finalize.
#if KOKKOS_VERSION >= 30700
inline bool canKokkosStart() { return !Kokkos::is_finalized(); }
#else
inline bool canKokkosStart() { return true; }
#endif

/// What an Xpetra operator's getDomainMap returns. Newer versions make it const.
template <class XpetraOperator>
using MapResultOf = decltype(std::declval<XpetraOperator>().getDomainMap());

/// BelosClasses<I>::Method<C> is Belos's class template C with the template arguments of the Belos::Iteration
/// I. Newer versions add an argument for the dense matrices. Belos::Iteration has a default for it, but other
/// classes have none.
template <class Iteration>
struct BelosClasses;
template <template <class...> class Iteration, class... Dense>
struct BelosClasses<Iteration<Scalar, MultiVector, Operator, Dense...>> {
  template <template <class...> class Class>
  using Method = Class<Scalar, MultiVector, Operator, Dense...>;
};

/// Whether Tpetra says that MPI takes device memory. Older versions name the call after CUDA. The argument 0
/// prefers the first overload where both compile.
template <class Behavior = Tpetra::Details::Behavior>
auto isMpiDeviceAware(int /*preferred*/) -> decltype(Behavior::assumeMpiIsGPUAware()) {
  return Behavior::assumeMpiIsGPUAware();
}
template <class Behavior = Tpetra::Details::Behavior>
auto isMpiDeviceAware(long /*preferred*/) -> decltype(Behavior::assumeMpiIsCudaAware()) {
  return Behavior::assumeMpiIsCudaAware();
}
inline bool mpiTakesDeviceMemory() { return isMpiDeviceAware(0); }

}  // namespace KForm::Details
