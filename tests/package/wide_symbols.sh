#!/usr/bin/env bash
# A weak function that an AVX object shares with other code could be the copy that the linker keeps,
# and would then crash an older CPU. Each must name its instruction set. Usage: wide_symbols.sh OBJECT...
set -euo pipefail
shared=$(nm --demangle --defined-only "$@" | awk '$2 == "W" && !/xsimd::avx512f|xsimd::avx2/')
[[ -z $shared ]] || { echo "$shared"; exit 1; }
