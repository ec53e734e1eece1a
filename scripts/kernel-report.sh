#!/usr/bin/env bash
# Prints each CUDA kernel's registers, stack and spills, as ptxas reports them.
# Usage: scripts/kernel-report.sh [ARCHITECTURE [FILE.cu...]]     by default 89 and every file
set -euo pipefail
cd "$(dirname "$0")/.."
architecture=${1:-89}
files=("${@:2}")
((${#files[@]})) || files=(kernels/cuda/*.cu)

printf '%9s %11s %12s %11s  %s\n' registers stack_bytes spill_stores spill_loads "kernel (sm_$architecture)"
for file in "${files[@]}"; do
  "${CUDACXX:-nvcc}" -std=c++20 -O3 -DNDEBUG --fmad=false -ftz=true -I. -Iinclude \
    -DR123_USE_SSE=0 -DR123_USE_AES_NI=0 \
    ${CUDAHOSTCXX:+-ccbin "$CUDAHOSTCXX"} ${MOVANT_RANDOM123:+-I "$MOVANT_RANDOM123"} \
    -arch="sm_$architecture" -cubin -Xptxas -v -o /dev/null "$file" 2>&1 | scripts/kernel-table.sh
done
