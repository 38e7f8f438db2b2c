#include "preconditioners/KForm_Agreement.hpp"

#include <set>
#include <sstream>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_UserDataList.hpp"

namespace KForm::Details {
namespace {

/// A line for each plain value. The blocks of a smoother may differ from rank to rank.
void describe(const Teuchos::ParameterList& list, const std::string& path, std::set<std::string>& lines) {
  for (const auto& name : namesIn(list)) {
    const auto& entry = list.getEntry(name);
    const bool isPlain =
        entry.isType<int>() || entry.isType<double>() || entry.isType<bool>() || entry.isType<std::string>();
    if (entry.isList() && name != "user data") describe(list.sublist(name), text(path, name, "/"), lines);
    if (isPlain && name.rfind("partitioner:", 0) != 0)
      lines.insert(text("\"", path, name, "\" = ", entry.getAny(false)));
  }
}

void describe(const UserData& data, std::set<std::string>& lines) {
  for (std::size_t k = 0; k < data.derivatives.size(); ++k) lines.insert(text("D", k));
  for (const auto& mass : data.masses) lines.insert(text("M", mass.first));
  if (!data.embedding.is_null()) lines.insert("Embedding");
  if (!data.highOrderGradient.is_null()) lines.insert("High-order gradient");
  if (!data.interpolation.is_null()) lines.insert("Interpolation");
  for (const auto& [name, vectors] :
       {std::pair("Coordinates", data.coordinates), {"Nullspace", data.nullspace}, {"Orders", data.orders}}) {
    if (!vectors.is_null()) lines.insert(text(name, " of ", vectors->getNumVectors(), " columns"));
  }
}

}  // namespace

void agreeOn(Teuchos::ParameterList& settings, const Comm& comm) {
  if (comm.getSize() == 1) return;
  const std::string verbosity =
      broadcastText(comm, 0, settings.isParameter("verbosity") ? settings.get<std::string>("verbosity") : "");
  settings.remove("verbosity", false);
  std::set<std::string> own;
  runTogether(comm, [&] { describe(userDataOf(settings), own); });
  describe(settings, "", own);
  if (!verbosity.empty()) settings.set("verbosity", verbosity);

  std::string joined;
  for (const auto& line : own) joined += line + '\0';
  std::istringstream first(broadcastText(comm, 0, joined));
  std::string difference;
  for (std::string line; std::getline(first, line, '\0');) {
    if (own.erase(line) == 0)
      difference = text("Rank 0 has ", line, ", but rank ", comm.getRank(), " has not.");
  }
  if (!own.empty())
    difference = text("Rank ", comm.getRank(), " has ", *own.begin(), ", but rank 0 has not.");
  failTogether(comm,
               difference.empty()
                   ? ""
                   : difference + " Give all ranks the same parameters and inputs, also those without rows.");
}

}  // namespace KForm::Details
