#include "driver/KForm_XmlFile.hpp"

#include <Teuchos_XMLParameterListWriter.hpp>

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
  return settingsInXml(broadcastText(comm, 0, contents), path);
}

}  // namespace KForm::Details
