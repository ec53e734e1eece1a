#!/usr/bin/env bash
# Installs what movant needs on Debian or Ubuntu, if anything is missing. Elsewhere, or without
# root, it installs nothing, and CMake fetches the libraries that it cannot do without.
# Usage: scripts/install-packages.sh [test] [lint] [latex] [sionna] [fuzz]
set -euo pipefail
packages=(g++ cmake ninja-build git ca-certificates libboost-dev libcli11-dev libeigen3-dev libfmt-dev
  libmatio-dev librandom123-dev libsimdjson-dev libtomlplusplus-dev libxsimd-dev nlohmann-json3-dev zlib1g-dev
  fonts-liberation)
# A cluster's own MPI and gnuplot come first.
command -v mpicxx > /dev/null || packages+=(libopenmpi-dev openmpi-bin)
command -v gnuplot > /dev/null || packages+=(gnuplot-nox)
for purpose in "$@"; do
  case $purpose in
    test) packages+=(libgtest-dev libgmock-dev libbenchmark-dev liblapacke-dev libopenblas-dev dpkg-dev file
      python3-dev python3-venv octave strace) ;;
    lint) packages+=(clang-format clang-tidy) ;;
    latex) packages+=(texlive-latex-base) ;;
    sionna) packages+=(libllvm19) ;;
    fuzz) packages+=(clang libclang-rt-dev) ;;
    *) echo "unknown purpose: $purpose" >&2; exit 2 ;;
  esac
done
command -v apt-get > /dev/null || exit 0

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

# Not every release has every package. Before its first update, apt knows of none.
offered() { apt-cache show "${missing[@]}" 2> /dev/null | awk '/^Package:/ { name = $2 } /^Filename:/ { print name }' | sort -u; }
[[ -n $(apt-get indextargets) && -z $(offered) ]] && exit 0

go_on_without() {
  echo "movant: $1, so these are not installed: ${missing[*]}" >&2
  exit 0
}
as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
  # Asking for a password that cannot work would be reported to a cluster's administrators.
  command -v sudo > /dev/null || go_on_without "this account has no root"
  [[ " $(id -nG) " =~ \ (sudo|admin|wheel)\  ]] || sudo -n -l > /dev/null 2>&1 || go_on_without "this account has no root"
  as_root=(sudo "${as_root[@]}")
fi
"${as_root[@]}" apt-get update -qq || true  # one broken source need not stop the others
mapfile -t wanted < <(offered)
((${#wanted[@]})) || go_on_without "apt offers none of them"
echo "Installing ${wanted[*]}" >&2
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${wanted[@]}" > /dev/null || go_on_without "apt-get failed"
