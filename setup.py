"""Lets pip build the Python package with CMake. CMAKE_ARGS in the environment can name a Trilinos."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        packages = Path(self.get_ext_fullpath(extension.name)).resolve().parents[1]
        options = {"CMAKE_BUILD_TYPE": "Release", "Python3_EXECUTABLE": sys.executable,
                   "BUILD_SHARED_LIBS": "OFF", "KFORM_BUILD_PROGRAM": "OFF", "KFORM_BUILD_HYPRE": "OFF",
                   "KFORM_BUILD_PETSC": "OFF", "KFORM_INSTALL_PYTHONDIR:STRING": ".",
                   "CMAKE_INSTALL_LIBDIR:PATH": "kform"}
        # Each compiler takes up to 3 GB.
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "2")
        for arguments in (["-S", str(ROOT), "-B", self.build_temp,
                           *(f"-D{name}={value}" for name, value in options.items()),
                           *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                          ["--build", self.build_temp, "--target", "kform_python", "--parallel", jobs],
                          ["--install", self.build_temp, "--component", "python", "--prefix", str(packages)]):
            subprocess.run(["cmake", *arguments], check=True)


setup(version=re.findall(r"project\(KForm VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("kform._core", [])], cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": "build-pip"}})
