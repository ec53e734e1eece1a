#!/usr/bin/env bash
# Runs libFuzzer on file readers, under sanitizers. Inputs and findings stay in build-fuzz/READER.
# Usage: scripts/fuzz.sh [SECONDS [READER...]]      by default 600 seconds for each
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
readers=("${@:2}")
((${#readers[@]})) || readers=(scenario json csv mat solutions designs folder ledger)

scripts/install-packages.sh fuzz
cmake --preset fuzz > /dev/null
cmake --build --preset fuzz -j "$(nproc)"

stored=$PWD/tests/stored/version-1
for reader in "${readers[@]}"; do
  corpus=$PWD/build-fuzz/$reader/corpus
  mkdir -p "$corpus"
  case $reader in
    scenario) cp examples/*.toml "$stored/run/scenario.toml" "$corpus" ;;
    solutions) cp "$stored/run/solutions.jsonl" "$corpus" ;;
    folder) for name in run.json realizations.csv solutions.jsonl summary.json; do cat "$stored/run/$name"; printf '\f'; done > "$corpus/run" ;;
    designs) cp "$stored/run/results.mat" "$corpus" ;;
    ledger) cp "$stored/figures/.movant-figures.json" "$corpus/ledger" ;;
    *) cp "$stored/channels.$reader" "$corpus" ;;
  esac
  (cd "$corpus/.." && MOVANT_FUZZ_READER=$reader ../tests/fuzz/movant_fuzz corpus \
    -max_total_time="$seconds" -timeout=10 -rss_limit_mb=6000 -max_len=16384 -print_final_stats=1)
done
