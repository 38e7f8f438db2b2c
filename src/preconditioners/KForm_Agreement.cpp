#include "preconditioners/KForm_Agreement.hpp"

#include <map>
#include <sstream>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_UserDataList.hpp"

namespace KForm::Details {
namespace {

/// The lines that describe a rank's settings, each with the name of its parameter or input.
using InputOfLine = std::map<std::string, std::string>;

/// Adds a line for each number, bool and string. It skips Ifpack2's "partitioner:" parameters, since the
/// blocks of a smoother may differ from rank to rank.
void describe(const Teuchos::ParameterList& list, const std::string& path, InputOfLine& lines) {
  for (const auto& name : namesIn(list)) {
    const auto& entry = list.getEntry(name);
    const bool isPlain =
        entry.isType<int>() || entry.isType<double>() || entry.isType<bool>() || entry.isType<std::string>();
    if (entry.isList() && name != "user data") describe(list.sublist(name), text(path, name, "/"), lines);
    if (isPlain && name.rfind("partitioner:", 0) != 0)
      lines.emplace(text("\"", path, name, "\" = ", entry.getAny(false)), name);
  }
}

void describe(const UserData& data, InputOfLine& lines) {
  const auto add = [&](const std::string& name) { lines.emplace(name, name); };
  for (std::size_t k = 0; k < data.derivatives.size(); ++k) add(text("D", k));
  for (const auto& mass : data.masses) add(text("M", mass.first));
  if (!data.embedding.is_null()) add("Embedding");
  if (!data.highOrderGradient.is_null()) add("High-order gradient");
  if (!data.interpolation.is_null()) add("Interpolation");
  if (!data.faceInterpolation.is_null()) add("Face interpolation");
  for (const auto& [name, vectors] :
       {std::pair("Coordinates", data.coordinates), {"Nullspace", data.nullspace}, {"Orders", data.orders}}) {
    if (!vectors.is_null()) lines.emplace(text(name, " of ", vectors->getNumVectors(), " columns"), name);
  }
}

}  // namespace

void agreeOn(Teuchos::ParameterList& settings, const Comm& comm) {
  if (comm.getSize() == 1) return;
  const std::string verbosity =
      broadcastText(comm, 0, settings.isParameter("verbosity") ? settings.get<std::string>("verbosity") : "");
  settings.remove("verbosity", false);
  InputOfLine own;
  runTogether(comm, [&] { describe(userDataOf(settings), own); });
  describe(settings, "", own);
  // KFORM_KERNELS may have reached only some ranks.
  if (choiceIn(settings, "kernels") == "auto" && defaultContext().onDevicePath())
    own.emplace("the device's kernels by its KFORM_KERNELS", "kernels");
  if (!verbosity.empty()) settings.set("verbosity", verbosity);

  std::string joined;
  for (const auto& [line, input] : own) joined += text(line, '\0', input, '\0');
  std::istringstream first(broadcastText(comm, 0, joined));
  const auto differs = [](const std::string& line, const std::string& input, int holder, int other) {
    return refusal({Code::Usage, input}, "Rank ", holder, " has ", line, ", but rank ", other,
                   " has not. Give all ranks the same parameters and inputs, also those without rows.");
  };
  Message difference;
  for (std::string line, input; std::getline(first, line, '\0') && std::getline(first, input, '\0');) {
    if (own.erase(line) == 0) difference = differs(line, input, 0, comm.getRank());
  }
  if (!own.empty()) difference = differs(own.begin()->first, own.begin()->second, comm.getRank(), 0);
  failTogether(comm, difference);
}

}  // namespace KForm::Details
