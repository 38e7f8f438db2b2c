#include "c/KForm_Launcher.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <string_view>

namespace KForm::Details {
namespace {

std::map<std::string, std::string> wholeEnvironment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view line = *entry;
    const std::size_t sign = line.find('=');
    if (sign != std::string_view::npos) variables.emplace(line.substr(0, sign), line.substr(sign + 1));
  }
  return variables;
}

/// All variables of MPI and its launchers, but for those that say where it is installed.
bool describesJob(const std::string& name) {
  const auto prefixes = {"OMPI_", "ORTE_",  "PRTE_", "PMIX_", "PMI_",  "HYDRA_",
                         "HYDI_", "SLURM_", "FLUX_", "PALS_", "ALPS_", "JSM_"};
  const auto places = {"PREFIX", "component_path"};
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](auto start) { return name.rfind(start, 0) == 0; }) &&
         std::none_of(places.begin(), places.end(), [&](auto part) { return name.find(part) != name.npos; });
}

}  // namespace

bool hasLauncher() {
  const auto signs = {"PMIX_RANK",    "PMI_RANK",       "PMI_ID",      "OMPI_COMM_WORLD_RANK",
                      "SLURM_PROCID", "FLUX_TASK_RANK", "PALS_RANKID", "ALPS_APP_PE"};
  return std::any_of(signs.begin(), signs.end(), [](auto name) { return std::getenv(name) != nullptr; });
}

LoneEnvironment::LoneEnvironment(bool hidesLauncher) : before_(wholeEnvironment()) {
  for (const auto& [name, value] : before_) {
    if (hidesLauncher && describesJob(name)) unsetenv(name.c_str());
  }
  // Open MPI would take a third of a second to start a daemon and look for networks.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Of several processes, one that ends would remove their common folder under one that starts. Open MPI 4
  // can do without it. Later versions make it in TMPDIR, and do not use it in a single process.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  std::error_code error;
  std::string folder = std::filesystem::temp_directory_path(error) / "kform-XXXXXX";
  if (error || mkdtemp(folder.data()) == nullptr) return;
  ownFolder_ = folder;
  setenv("TMPDIR", folder.c_str(), 1);
}

LoneEnvironment::~LoneEnvironment() {
  std::error_code ignored;
  if (!ownFolder_.empty()) std::filesystem::remove_all(ownFolder_, ignored);
  auto now = wholeEnvironment();
  for (const auto& [name, value] : now) {
    if (before_.count(name) == 0) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : before_) {
    if (now.count(name) == 0 || now[name] != value) setenv(name.c_str(), value.c_str(), 1);
  }
}

}  // namespace KForm::Details
