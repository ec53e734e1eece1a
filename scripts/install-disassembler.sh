#!/usr/bin/env bash
# Installs NVIDIA's disassembler into build/disassembler, if the configured build can assemble
# machine code and its toolkit has none. If that fails, the tests of machine code show as skipped.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$root/build/disassembler
grep -qs '^MOVANT_WANTS_DISASSEMBLER:INTERNAL=ON' "$root/build/CMakeCache.txt" || exit 0

install_with_pip() {
  local python=python3
  # Debian's own Python has no pip, but its virtual environments do.
  if ! python3 -m pip --version > /dev/null 2>&1; then
    python3 -m venv "$folder/venv" || return
    python=$folder/venv/bin/python
  fi
  "$python" -m pip install --quiet --disable-pip-version-check --only-binary :all: --upgrade --target "$folder" \
    nvidia-cuda-cuobjdump==13.2.86 nvidia-cuda-nvdisasm==13.2.86
}

echo "Installing cuobjdump and nvdisasm into $folder" >&2
if install_with_pip >&2; then
  cmake "$root/build" > /dev/null
else
  echo "movant: pip could not install them, so the machine code cannot be run" >&2
fi
