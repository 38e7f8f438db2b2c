#include "driver/KForm_XmlFile.hpp"

#include "io/KForm_InputFile.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm::Details {

Teuchos::ParameterList readXmlFile(const std::string& path, const Comm& comm) {
  std::string contents;
  runTogether(comm, [&] { contents = comm.getRank() == 0 ? readFile(path) : ""; });
  return settingsInXml(broadcastText(comm, 0, contents), path);
}

}  // namespace KForm::Details
