#pragma once

#include <Teuchos_TimeMonitor.hpp>
#include <string>

#include "base/KForm_Context.hpp"

namespace KForm::Details {

/// Times the rest of the scope with the Teuchos timer "KForm: <phase>". The constructor calls the context's
/// checkpoint, which may throw to cancel the work.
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
