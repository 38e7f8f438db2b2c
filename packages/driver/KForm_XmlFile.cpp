#include "driver/KForm_XmlFile.hpp"

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Teuchos_XMLParameterListWriter.hpp>
#include <algorithm>

#include "base/KForm_Text.hpp"
#include "io/KForm_InputFile.hpp"
#include "muelu/KForm_Settings.hpp"

namespace KForm::Details {
namespace {

Teuchos::XMLObject plain(const Teuchos::XMLObject& full) {
  Teuchos::XMLObject result(full.getTag());
  for (const char* attribute : {"name", "type", "value"}) {
    if (full.hasAttribute(attribute)) result.addAttribute(attribute, full.getAttribute(attribute));
  }
  for (int i = 0; i < full.numChildren(); ++i) {
    if (full.getChild(i).getTag() != "Validators") result.addChild(plain(full.getChild(i)));
  }
  return result;
}

}  // namespace

std::string xmlOf(const Teuchos::ParameterList& list) {
  std::ostringstream xml;
  plain(Teuchos::XMLParameterListWriter().toXML(list)).print(xml, 0);
  return xml.str();
}

Teuchos::ParameterList readXmlFile(const std::string& path, const Comm& comm) {
  std::string contents;
  runTogether(comm, [&] { contents = comm.getRank() == 0 ? readFile(path) : ""; });
  contents = broadcastText(comm, 0, contents);
  // Teuchos's parser takes ASCII alone. Other letters can only stand in comments and labels.
  std::replace_if(
      contents.begin(), contents.end(), [](char c) { return static_cast<unsigned char>(c) > 127; }, '?');
  try {
    return checkedSettings(*Teuchos::getParametersFromXmlString(contents));
  } catch (const Error& error) {
    fail(path, ": ", error.what());
  } catch (const std::exception& error) {
    fail(path, " is not a Teuchos parameter list. Correct its XML. Teuchos says: ", gistOf(error.what()));
  }
}

}  // namespace KForm::Details
