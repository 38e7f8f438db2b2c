#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <iostream>

#include "linalg/KForm_Ranks.hpp"
#include "support/KForm_Audit.hpp"

namespace {

/// Fails a test in which some ranks have left out an exchange that others have made. Trilinos 13 lets that
/// pass, and Trilinos 17 hangs.
class ExchangeCheck : public testing::EmptyTestEventListener {
 public:
  void OnTestEnd(const testing::TestInfo& /*test*/) override {
    // A rank that has left a coarse level's communicator makes none of its exchanges.
    const double own = KForm::Testing::takeExchangesAmong(Tpetra::getDefaultComm()->getSize());
    EXPECT_EQ(KForm::Details::maxOverRanks(*Tpetra::getDefaultComm(), own), own)
        << "This rank has left out exchanges of a halo.";
  }
};

}  // namespace

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  // The other ranks report only their failures.
  GTEST_FLAG_SET(brief, Tpetra::getDefaultComm()->getRank() > 0);
  testing::InitGoogleTest(&argc, argv);
  testing::UnitTest::GetInstance()->listeners().Append(new ExchangeCheck);
  if (argc > 1 && std::string(argv[1]) == "--kernels=device") setenv("KFORM_KERNELS", "device", 1);
  KForm::Testing::listenToKFormsEvents();
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
