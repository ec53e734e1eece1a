#!/usr/bin/env bash
# Installs what movant needs on Debian or Ubuntu, if anything is missing.
# Usage: scripts/install-packages.sh [test] [lint] [fuzz]
set -euo pipefail
packages=(g++ cmake ninja-build libcli11-dev libeigen3-dev libfmt-dev libmatio-dev librandom123-dev
  libtomlplusplus-dev libxsimd-dev nlohmann-json3-dev zlib1g-dev gnuplot-nox fonts-liberation)
# A cluster's own MPI and gnuplot come first.
command -v mpicxx > /dev/null || packages+=(libopenmpi-dev openmpi-bin)
command -v gnuplot > /dev/null && packages=("${packages[@]/gnuplot-nox/fonts-liberation}")
for purpose in "$@"; do
  case $purpose in
    test) packages+=(libgtest-dev libgmock-dev libbenchmark-dev liblapacke-dev libopenblas-dev dpkg-dev file make) ;;
    lint) packages+=(clang-format clang-tidy git python3-venv) ;;
    fuzz) packages+=(clang libclang-rt-dev) ;;
    *) echo "unknown purpose: $purpose" >&2; exit 2 ;;
  esac
done

if ! command -v apt-get > /dev/null; then
  echo "This is not Debian or Ubuntu; the build needs the likes of: ${packages[*]}" >&2
  exit 0
fi
missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}" >&2
as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
