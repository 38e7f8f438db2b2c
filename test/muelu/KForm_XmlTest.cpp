#include <gtest/gtest.h>

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <locale>

#include "base/KForm_Parameters.hpp"
#include "muelu/KForm_Xml.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {
namespace {

/// For its scope, C++ streams write 1234.5 as "1.234,5".
class DecimalComma {
  struct Marks : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };

 public:
  ~DecimalComma() { std::locale::global(before_); }

 private:
  std::locale before_ = std::locale::global(std::locale(std::locale::classic(), new Marks));
};

Teuchos::ParameterList listWithValue(const std::string& type, const std::string& value) {
  return listInXml(R"(<ParameterList><Parameter name="x" type=")" + type + R"(" value=")" + value +
                   R"("/></ParameterList>)");
}

}  // namespace

TEST(Xml, IsWrittenAndReadAlikeUnderADecimalComma) {
  Teuchos::ParameterList list;
  list.set("third", 1.0 / 3).set("tiny", -2.5e-300).set("zero", 0.0).set("single", 1234.5F);
  list.set("many", 1234567).set("more", 1LL << 60).set("word", "1.5").set("switch", true);
  list.sublist("arrays").set("reals", Teuchos::Array<double>(std::vector{0.1, 2500.75}));
  list.sublist("arrays")
      .set("whole", Teuchos::Array<int>(std::vector{1000, -2}))
      .set("none", Teuchos::Array<int>());
  const std::string xml = xmlOf(list);
  const DecimalComma comma;
  EXPECT_EQ(xmlOf(list), xml);
  EXPECT_TRUE(Teuchos::haveSameValues(listInXml(xml), list)) << xml;
}

TEST(Xml, ReadsWhatTeuchosWritesWithItsValidators) {
  Teuchos::ParameterList list;
  declareNumber(list, "x", 0.75, 0.5, 0.875, "");
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(list, xml);
  const DecimalComma comma;
  EXPECT_EQ(listInXml(xml.str()).get<double>("x"), 0.75);
}

TEST(Xml, TakesNumbersAsPeopleWriteThem) {
  const DecimalComma comma;
  EXPECT_EQ(listWithValue("double", " +.5E1 ").get<double>("x"), 5);
  EXPECT_EQ(listWithValue("double", "1e-8f").get<double>("x"), 1e-8);
  EXPECT_EQ(listWithValue("double", "0x1.8p-1").get<double>("x"), 0.75);
  EXPECT_EQ(listWithValue("double", "inf").get<double>("x"), INFINITY);
  EXPECT_EQ(listWithValue("int", "10L").get<int>("x"), 10);
  EXPECT_EQ(listWithValue("int", "1e3").get<int>("x"), 1000);
  EXPECT_EQ(listWithValue("long long", "1.000").get<long long>("x"), 1);
}

TEST(Xml, RefusesWhatIsNoNumberOfItsType) {
  const DecimalComma comma;
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"double", "1,5e-8"}, {"double", "1.0d-8"}, {"double", ""},          {"double", "{1}"},
      {"int", "2.5"},       {"int", "1e10"},      {"Array(int)", "{1, b}"}};
  for (const auto& mistake : mistakes) {
    EXPECT_TRUE(refuses([&] { return listWithValue(mistake.first, mistake.second); },
                        {"The parameter \"x\" cannot be", "number"}))
        << mistake.second;
  }
}

}  // namespace KForm::Testing
