#!/usr/bin/env bash
# clang-format and clang-tidy on all C++ and CUDA, and ruff and mypy on the Python.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/install-packages.sh test lint
cmake --preset develop > /dev/null

git ls-files -z '*.cpp' '*.hpp' '*.h' '*.cu' | xargs -0 clang-format --dry-run --Werror

if [[ ! -x build/venv/bin/mypy ]]; then
  /usr/bin/python3 -m venv build/venv
  build/venv/bin/pip install --quiet ruff==0.17.8 mypy==2.5.0 numpy==2.4.6
fi
build/venv/bin/ruff check .
build/venv/bin/ruff format --check .
build/venv/bin/mypy

mkdir -p build/lint
/usr/bin/python3 scripts/lint_units.py build/compile_commands.json build/lint |
  xargs -d '\n' -P "$(nproc)" -n 1 clang-tidy --quiet -p build/lint --config-file=.clang-tidy 2>&1 |
  { grep -v 'warnings\? generated' || true; }
echo "lint: passed"
