#pragma once

// MPI learns from the environment whether it is part of a job, and how to start.

#include <map>
#include <string>

namespace KForm::Details {

/// Whether mpiexec, srun or the like has started this process or one of its ancestors.
bool hasLauncher();

/// For its scope, the environment in which MPI starts quickly as a single process, and shares no files with
/// others. Afterwards all is as before, since what MPI leaves there would break an mpiexec in a child.
class LoneEnvironment {
 public:
  /// With `hidesLauncher`, MPI does not see the job that this process may belong to.
  explicit LoneEnvironment(bool hidesLauncher);
  LoneEnvironment(const LoneEnvironment&) = delete;
  LoneEnvironment& operator=(const LoneEnvironment&) = delete;
  ~LoneEnvironment();

 private:
  std::map<std::string, std::string> before_;
  std::string ownFolder_;
};

}  // namespace KForm::Details
