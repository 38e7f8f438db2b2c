#include <gtest/gtest.h>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

TEST(Text, GroupsDigitsInThrees) {
  EXPECT_EQ(text(0, " ", 999, " ", 1331, " ", -1234567), "0 999 1,331 -1,234,567");
}

TEST(Text, AGlossaryChangesTermsAndNothingElse) {
  const Message message =
      refusal({Code::Size, "D0"}, "A ", 1234, " ", term("A"), worded(" ", quotedTerm("p")));
  EXPECT_EQ(message.str(), "A 1,234 A \"p\"");
  EXPECT_EQ(message.str({{"A", "--matrix"}, {"p", "-p"}}), "A 1,234 --matrix -p");
  EXPECT_EQ(message.keys(), (std::vector<std::string>{"D0", "A", "p"}));
}

TEST(Text, AnErrorFromAStringHasTheDefaultCode) {
  for (const Error& error : {Error("No."), Error(std::string("No."))})
    EXPECT_EQ(text(error.what(), "/", error.code(), "/", error.input()), "No./usage/");
}

TEST(Text, FindsTheNearestName) {
  const std::vector<std::string> names = {"max levels", "method", "smoother: sweeps", "smoother: type"};
  EXPECT_EQ(nearest("Max Level", names), "max levels");
  EXPECT_EQ(nearest("smother: type", names), "smoother: type");
  EXPECT_EQ(nearest("sweeps", names), "smoother: sweeps");
}

TEST(Text, KeepsOnlyTheMessageOfATeuchosException) {
  EXPECT_EQ(gistOf("a.cpp:1:\n\nThrow number = 1\n\nThrow test that evaluated to true: x\n\nIt is\n  wrong."),
            "It is wrong.");
}

}  // namespace KForm::Details
