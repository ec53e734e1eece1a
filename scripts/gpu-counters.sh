#!/usr/bin/env bash
# Runs the CUDA build in the PTX interpreter, and prints each kernel's counters. The last line is
# JSON, per realization and over all kernels. docs/gpu.md defines the counters.
# Usage: scripts/gpu-counters.sh [OPTIONS OF movant run]      such as -n 1024
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install-packages.sh" test >&2
source "$root/scripts/build-tools.sh"
cmake -S "$root" --preset develop >&2
if ! ninja -C "$root/build" -t query movant_ptx > /dev/null 2>&1; then
  echo "The interpreter needs a CUDA toolkit, a build with PTX, LAPACKE and BLAS." >&2
  exit 1
fi
cmake --build "$root/build" --target movant_ptx -j "$(nproc)" >&2
MOVANT_PTX_COUNTERS=1 exec "$root/build/tests/ptx/movant_ptx" run "$@"
