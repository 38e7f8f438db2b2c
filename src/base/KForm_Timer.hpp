#pragma once

#include <Teuchos_TimeMonitor.hpp>
#include <string>

namespace KForm::Details {

/// Adds the rest of the scope to the Teuchos timer "KForm: <phase>".
class Timer {
 public:
  explicit Timer(const std::string& phase)
      : monitor_(*Teuchos::TimeMonitor::getNewTimer("KForm: " + phase)) {}

 private:
  Teuchos::TimeMonitor monitor_;
};

}  // namespace KForm::Details
