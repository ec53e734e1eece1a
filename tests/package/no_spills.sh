#!/usr/bin/env bash
# ptxas stops overlapping instructions in all of a kernel that spills much anywhere, which costs the
# teams a quarter of their speed. So on sm_89 only the largest may spill, and that only a few values.
# A larger stack would mean that a member's registers have gone to memory.
# Usage: no_spills.sh REPORT...      what `ptxas -v` printed as the build assembled each file
set -euo pipefail
"$(dirname "$0")/../../scripts/kernel-table.sh" "$@" | grep -F 'TeamBody<' | awk '
  { print }
  $2 > 660 || $3 + $4 > (/<8, 8>/ ? 128 : 0) { broken = 1 }
  END { exit broken }'
