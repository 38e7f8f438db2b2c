#pragma once

// Starting Kokkos, and reaching it from any thread, in each of its versions.

#include <Kokkos_Core.hpp>

namespace KForm::Details {

/// Kokkos would print its advice on binding threads.
inline void startKokkosQuietly() {
#if KOKKOS_VERSION >= 30700
  Kokkos::initialize(Kokkos::InitializationSettings().set_disable_warnings(true));
#else
  Kokkos::InitArguments arguments;
  arguments.disable_warnings = true;
  Kokkos::initialize(arguments);
#endif
}

#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 40000

/// Before version 4, only the thread that has started Kokkos knows its OpenMP instance. This lends the
/// instance to another thread for a scope, once it has been seen in such a scope on the first.
class KokkosOnThisThread {
 public:
  KokkosOnThisThread() : isLent_(!canRun() && instance != nullptr) {
    if (!isLent_) return;
    Kokkos::Impl::t_openmp_instance = instance;
    // Each thread that opens parallel regions has workers of its own.
#pragma omp parallel num_threads(Kokkos::OpenMP::impl_thread_pool_size())
    Kokkos::Impl::t_openmp_hardware_id = omp_get_thread_num();
  }
  KokkosOnThisThread(const KokkosOnThisThread&) = delete;
  KokkosOnThisThread& operator=(const KokkosOnThisThread&) = delete;
  ~KokkosOnThisThread() {
    if (canRun()) instance = Kokkos::Impl::t_openmp_instance;
    if (isLent_) Kokkos::Impl::t_openmp_instance = nullptr;
  }

  static bool canRun() { return Kokkos::Impl::t_openmp_instance != nullptr; }

  /// For when Kokkos ends.
  static void forget() { instance = nullptr; }

 private:
  static inline decltype(Kokkos::Impl::t_openmp_instance) instance = nullptr;
  bool isLent_;
};

#else

struct [[maybe_unused]] KokkosOnThisThread {
  static bool canRun() { return true; }
  static void forget() {}
};

#endif

}  // namespace KForm::Details
