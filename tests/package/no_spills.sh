#!/usr/bin/env bash
# The fused single-precision kernel at the default sizes must have no stack and no spills on sm_89.
set -euo pipefail
report=$("$(dirname "$0")/../../scripts/kernel-report.sh" 89 kernels/cuda/fused_single.cu)
echo "$report"
grep -Eq '^ *[0-9]+ +0 +0 +0  FusedBody<float, Sizes<4, 4,' <<< "$report"
