#!/usr/bin/env bash
# Runs the CUDA build's machine code on a model of one multiprocessor, and prints each kernel's
# modelled cycles. The last line is JSON, per realization and over all kernels. docs/gpu.md has the
# model's assumptions.
# Usage: scripts/gpu-counters.sh [REALIZATIONS] [OPTIONS OF movant run]     such as 3072 --scheme fpas
#   CARD=3070                      models an RTX 3070, in place of an RTX 4090
#   MOVANT_MODEL_PROFILE=FOLDER    also writes each instruction's counts there
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install-packages.sh" test >&2
source "$root/scripts/build-tools.sh"
cmake -S "$root" --preset develop >&2
"$root/scripts/install-disassembler.sh"
if ! ninja -C "$root/build" -t query movant_model > /dev/null 2>&1; then
  echo "The model needs a CUDA toolkit, a build with PTX for sm_89 or earlier, a disassembler, Python, LAPACKE and BLAS." >&2
  exit 1
fi
cmake --build "$root/build" --target movant_model -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2
if [[ ${1:-} =~ ^[0-9]+$ ]]; then set -- -n "$@"; fi
OPENBLAS_NUM_THREADS=1 exec "$root/build/tests/gpu_model/movant_model" run "$@"
