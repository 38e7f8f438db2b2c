#!/bin/sh
# Checks that an installation has the headers and libraries of both releases at their paths, for each part that was built.
# Usage: released_paths.sh PREFIX BUILD-FOLDER
set -eu
prefix=$1
build=$2

cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"; }
include=$(cached CMAKE_INSTALL_INCLUDEDIR)/kform
lib=$(cached CMAKE_INSTALL_LIBDIR)
suffix=a
if cached BUILD_SHARED_LIBS | grep -Eqix '1|on|yes|true|y'; then suffix=so; fi

status=0
# Usage: expect FOLDER FILE...
expect() {
  folder=$1
  shift
  for file; do
    [ -f "$prefix/$folder/$file" ] || { echo "The installation lacks $folder/$file, which a release had." >&2; status=1; }
  done
}
has_target() { grep -q "/$1\.dir\$" "$build/CMakeFiles/TargetDirectories.txt"; }

# The first release.
expect "$include" KForm.hpp KForm_Diagnosis.hpp KForm_Hodge.hpp KForm_HybridSmoother.hpp KForm_MueLu.hpp \
  KForm_Preconditioner.hpp KForm_Projection.hpp base/KForm_Error.hpp base/KForm_Summary.hpp base/KForm_Types.hpp
expect "$lib" libkform.$suffix libkform_topology.$suffix cmake/KForm/KFormConfig.cmake
if has_target kform_stratimikos; then
  expect "$include" KForm_Stratimikos.hpp
  expect "$lib" libkform_stratimikos.$suffix
fi

# What the second release added.
expect "$include" KForm.h KForm_Solver.hpp
expect "$lib" libkform_c.so libkform_c.so.1
if has_target kform_hypre; then
  expect "$include" KForm_Hypre.h
  expect "$lib" libkform_hypre.so libkform_hypre.so.1
fi
if has_target kform_petsc; then expect "$lib" libkform_petsc.so; fi
exit $status
