#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

namespace KForm::Details {

/// How far this process's resident memory has risen since construction, at most. Linux only.
class PeakMemory {
 public:
  PeakMemory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    before_ = status("VmRSS:");
  }

  double bytes() const { return status("VmHWM:") - before_; }

 private:
  static double status(const std::string& key) {
    std::ifstream file("/proc/self/status");
    std::string word;
    while (file && word != key) file >> word;
    double kilobytes = 0;
    file >> kilobytes;
    return 1024 * kilobytes;
  }

  double before_ = 0;
};

}  // namespace KForm::Details
