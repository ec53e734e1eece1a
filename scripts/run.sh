#!/usr/bin/env bash
# Installs what is needed, builds build/movant, and runs the paper's settings. Arguments go to
# `movant run`, in place of the list of schemes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install-packages.sh" >&2
cmake -S "$root" --preset default >&2
cmake --build "$root/build" --target movant_program -j "$(nproc)" >&2
(($#)) || set -- --scheme fp-bsum,global,fpas
exec "$root/build/movant" run "$@"
