# Sourced: makes build/venv, with what the Python package's build, tests and checks need, and sets
# `python_options` for CMake. Where Python or its headers are missing, that layer shows as skipped.
movant_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
movant_venv=$movant_root/build/venv
python_options=(-DMOVANT_PYTHON=OFF)
for python in /usr/bin/python3 python3; do
  "$python" -c 'import ensurepip, os, sys, sysconfig
sys.exit(sys.version_info < (3, 10) or not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' 2> /dev/null || continue
  if ! cmp -s "$movant_root/tests/python/requirements.txt" "$movant_venv/installed.txt"; then
    "$python" -m venv "$movant_venv"
    "$movant_venv/bin/pip" install --quiet -r "$movant_root/tests/python/requirements.txt"
    cp "$movant_root/tests/python/requirements.txt" "$movant_venv/installed.txt"
  fi
  python_options=(-DMOVANT_PYTHON=ON "-DPython_EXECUTABLE=$movant_venv/bin/python")
  break
done
