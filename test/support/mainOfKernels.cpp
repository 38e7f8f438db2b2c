#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>
#include <iostream>

#include "base/KForm_Teams.hpp"

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard session(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  if (argc > 1 && std::string(argv[1]) == "--kernels=device")
    KForm::Details::kernelPath = KForm::Details::KernelPath::Device;
  KForm::Details::Kernels::teamSize =
      std::min(KForm::Details::Kernels::deviceTeamSize, KForm::Details::ExecutionSpace().concurrency());
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
