#!/usr/bin/env bash
# The fused single-precision kernel at the default sizes must have no stack and no spills on sm_89.
# Usage: no_spills.sh REPORT...      what `ptxas -v` printed as the build assembled each file
set -euo pipefail
kernels='FusedBody<float, Sizes<4, 4,'
most_stack_bytes=0

"$(dirname "$0")/../../scripts/kernel-table.sh" "$@" | grep -F "$kernels" |
  awk -v most="$most_stack_bytes" '{ print } $2 > most || $3 + $4 > 0 { broken = 1 } END { exit broken }'
