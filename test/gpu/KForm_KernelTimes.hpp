#pragma once

#include <functional>
#include <iosfwd>

namespace KForm::Details {

/// Runs the work, and prints the launches and the time of each kernel and of the copies, the slowest first.
/// The host waits for each of them, so the work takes longer than it would.
void printKernelTimes(std::ostream& stream, const std::function<void()>& work);

}  // namespace KForm::Details
