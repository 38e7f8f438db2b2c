"""A library for the other type of scalars is refused, and the message names the right one.

Usage: other_scalars.py WRONG-LIBRARY NAME-OF-THE-RIGHT-ONE
"""

import os
import subprocess
import sys

wrong, right = sys.argv[1:]
# With global symbols the library meets the PETSc that runs, as in C, and otherwise the one that it links.
for scope in (os.RTLD_GLOBAL, os.RTLD_LOCAL):
    program = f"import sys; sys.setdlopenflags({os.RTLD_NOW | scope}); from petsc4py import PETSc"
    result = subprocess.run([sys.executable, "-B", "-c", program], capture_output=True, text=True,
                            env={**os.environ, "PETSC_OPTIONS": f"-dll_append {wrong}"})
    assert result.returncode > 0 and f"load {right}." in result.stderr, result
