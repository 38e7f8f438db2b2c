#pragma once

#include <Teuchos_TimeMonitor.hpp>
#include <string>

#include "base/KForm_Context.hpp"

namespace KForm::Details {

/// Adds the rest of the scope to the Teuchos timer "KForm: <phase>", after the context's checkpoint.
class Timer {
 public:
  Timer(const Context& context, const std::string& phase)
      : monitor_(*Teuchos::TimeMonitor::getNewTimer("KForm: " + phase)) {
    if (context.checkpoint) context.checkpoint();
  }

 private:
  Teuchos::TimeMonitor monitor_;
};

}  // namespace KForm::Details
