#!/usr/bin/env bash
# Installs what is needed, builds build/movant, and runs the paper's settings. Arguments go to
# `movant run`, in place of the list of schemes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install-packages.sh" >&2
source "$root/scripts/build-tools.sh"
cmake -S "$root" --preset default >&2
cmake --build "$root/build" --target movant_program -j "$(nproc)" >&2
(($#)) || set -- --scheme fp-bsum,global,fpas
advice=$root/build/gpu-advice.txt
[[ -f $advice ]] || exec "$root/build/movant" run "$@"
trap '{ echo; cat "$advice"; } >&2' EXIT
"$root/build/movant" run "$@"
