#!/usr/bin/env bash
# Turns what `ptxas -v` printed into a row for each kernel: its registers, and its bytes of stack, of
# spill stores and of spill loads. The last three include the functions that it calls.
# Usage: scripts/kernel-table.sh [REPORT...]      by default the standard input
set -euo pipefail
cat "$@" | c++filt | awk '
  function print_row() {
    if (name != "" && name !~ /cub::/) printf "%9d %11d %12d %11d  %s\n", registers, stack, stores, loads, name
  }
  /error/ { print > "/dev/stderr" }
  /Compiling entry function/ {
    print_row()
    name = $0
    sub(/.*for_each_index</, "", name)
    sub(/ *, [0-9]+, [0-9]+>\(.*/, "", name)
    gsub(/movant::(cuda|kernels)::|\(anonymous namespace\)::/, "", name)
    stack = stores = loads = 0
  }
  /bytes stack frame/ { stack += $1; stores += $5; loads += $9 }
  /Used [0-9]+ registers/ { registers = $5 }
  END { print_row() }'
