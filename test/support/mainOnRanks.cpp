#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>

#include "base/KForm_Launch.hpp"

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  // The other ranks report only their failures.
  GTEST_FLAG_SET(brief, Tpetra::getDefaultComm()->getRank() > 0);
  testing::InitGoogleTest(&argc, argv);
  if (argc > 1 && std::string(argv[1]) == "--kernels=device")
    KForm::Details::kernelPath = KForm::Details::KernelPath::Device;
  return RUN_ALL_TESTS();
} catch (...) {
  return 1;
}
