#!/usr/bin/env bash
# clang-format and clang-tidy on all C++ and CUDA. The tests run ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/install-packages.sh test lint
source scripts/python-tools.sh
cmake --preset develop "${python_options[@]}" > /dev/null
scripts/install-disassembler.sh

git ls-files -z '*.cpp' '*.hpp' '*.h' '*.cu' | xargs -0 clang-format --dry-run --Werror

mkdir -p build/lint
/usr/bin/python3 scripts/lint_units.py build/compile_commands.json build/lint |
  xargs -d '\n' -P "$(nproc)" -n 1 clang-tidy --quiet -p build/lint --config-file=.clang-tidy 2>&1 |
  { grep -v 'warnings\? generated' || true; }
echo "lint: passed"
