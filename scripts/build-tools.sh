# Sourced: puts CMake 3.22 or later and Ninja on the path. Where the system lacks them, pip installs
# them into build/tools, which needs no root.
movant_tools=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/build/tools
export PATH=$movant_tools/cmake/data/bin:$movant_tools/bin:$PATH
if ! { command -v ninja && cmake --version | grep -E 'version (3\.(2[2-9]|[3-9][0-9])|[4-9])\.'; } > /dev/null 2>&1; then
  echo "Installing CMake and Ninja into $movant_tools" >&2
  python3 -m pip install --quiet --only-binary :all: --target "$movant_tools" cmake==3.31.6 ninja==1.11.1.4 >&2 || {
    echo "movant needs CMake 3.22 or later and Ninja, and pip could not install them; try \`module load cmake ninja\`" >&2
    exit 1
  }
  hash -r
fi
