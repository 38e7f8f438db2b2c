#pragma once

#include <Teuchos_TimeMonitor.hpp>
#include <functional>
#include <string>

namespace KForm::Details {

/// Is called before each phase of a set-up and each cycle, and may throw to end the work. The ranks do not
/// all pass through the same phases, so it is only for work on one.
inline thread_local const std::function<void()>* beforeEachPhase = nullptr;

/// Adds the rest of the scope to the Teuchos timer "KForm: <phase>".
class Timer {
 public:
  explicit Timer(const std::string& phase) : monitor_(*Teuchos::TimeMonitor::getNewTimer("KForm: " + phase)) {
    if (beforeEachPhase != nullptr) (*beforeEachPhase)();
  }

 private:
  Teuchos::TimeMonitor monitor_;
};

}  // namespace KForm::Details
