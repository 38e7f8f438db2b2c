#pragma once

#include <nlohmann/json.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

using Json = nlohmann::ordered_json;

/// Where a command's words go. Only rank 0 speaks.
class Console {
 public:
  Console(CommPtr comm, bool asJson);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  const CommPtr& comm() const { return comm_; }

  /// Runs work on rank 0 alone. If it throws, all ranks do.
  void onRoot(const std::function<void()>& work) const;

  /// Shows what is going on, in a line that the next replaces, if standard error is a terminal.
  void progress(const std::string& activity);

  /// Prints the report for people, or the JSON object instead.
  void report(const std::string& forPeople, const Json& json);

  /// A message on standard error.
  void warn(const std::string& message);

 private:
  CommPtr comm_;
  bool asJson_;
  bool showsProgress_;
  std::streambuf* standardOutput_;
};

}  // namespace KForm::Details
