#pragma once

#include <map>

#include "io/KForm_OutputFiles.hpp"

namespace KForm::Details {

/// The files of one command in a folder, which is made if it is missing. A hidden list, .kform-COMMAND, has a
/// line for each with its size, its CRC-32 and its name. By that list the next run tells them from the user's
/// files, and from those that the user has changed.
class OutputFolder {
 public:
  OutputFolder(std::string folder, const std::string& command)
      : folder_(std::move(folder)), list_(".kform-" + command) {}

  OutputFile& add(const std::string& name);

  /// Removes what is left of the command's last run. A file of the user's that is in the way stays as
  /// NAME.kept.
  void publish();

 private:
  std::string pathOf(const std::string& name) const;

  std::string folder_;
  std::string list_;
  OutputFiles files_;
  std::map<std::string, const OutputFile*> added_;
};

}  // namespace KForm::Details
