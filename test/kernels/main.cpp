#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard session(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
} catch (...) {
  return 1;
}
