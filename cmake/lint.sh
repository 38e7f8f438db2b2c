#!/bin/sh
# Checks the format of all sources, and runs clang-tidy on every translation unit of the configured build.
set -eu

# The releases' files must stay as they are.
sources() { git ls-files "$@" ':!test/release-*'; }

sources '*.cpp' '*.hpp' '*.c' '*.h' | xargs clang-format --dry-run --Werror

sources '*.py' '*.pyi' | xargs flake8 --max-line-length 110
sources '*.py' '*.pyi' | xargs mypy --cache-dir build/mypy --disallow-untyped-defs --ignore-missing-imports --follow-imports skip

# A unity build includes the sources, so .clang-tidy's header filter is what selects them.
sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' build/compile_commands.json |
  xargs -d '\n' -n 1 -P "${JOBS:-1}" clang-tidy -p build --quiet --config-file=.clang-tidy
