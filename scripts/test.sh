#!/usr/bin/env bash
# Installs what is needed, builds everything, and runs the tests. Arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/install-packages.sh test
source scripts/build-tools.sh
source scripts/python-tools.sh
cmake --preset develop "${python_options[@]}"
scripts/install-disassembler.sh
cmake --build --preset develop -j "$(nproc)"
ctest --preset develop -j "$(nproc)" "$@"
