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

/// MueLu 17 cycles twice on the levels from "W cycle start level" on, and older versions on those up to it.
inline constexpr bool wCycleBeginsAtStartLevel = TRILINOS_MAJOR_VERSION >= 17;

/// Newer versions of Kokkos start only once.
#if KOKKOS_VERSION >= 30700
inline bool canKokkosStart() { return !Kokkos::is_finalized(); }
#else
inline bool canKokkosStart() { return true; }
#endif

/// What an Xpetra operator's getDomainMap returns. Newer versions make it const.
template <class XpetraOperator>
using MapResultOf = decltype(std::declval<XpetraOperator>().getDomainMap());

/// Belos's class templates, with the same arguments as the given Belos::Iteration. Newer versions add the
/// type of their dense matrices, for which that class has a default and others have none.
template <class Iteration>
struct BelosClasses;
template <template <class...> class Iteration, class... Dense>
struct BelosClasses<Iteration<Scalar, MultiVector, Operator, Dense...>> {
  template <template <class...> class Class>
  using Method = Class<Scalar, MultiVector, Operator, Dense...>;
};

/// Whether Tpetra says that MPI takes device memory. The call had CUDA in its name at first.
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
