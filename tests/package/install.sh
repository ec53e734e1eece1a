#!/usr/bin/env bash
# The installed program, the .deb's program and a find_package consumer each run the main job,
# outside the checkout. Usage: install.sh BUILD_FOLDER
set -euo pipefail
build=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mean_of() { "$1" run | awk '$1 == "fp-bsum" { print $2 }'; }
expect() { [[ $2 == "$expected" ]] || { echo "$1 gives '$2', not $expected"; exit 1; }; }
expected=$(mean_of "$build/movant")
[[ $expected == 5.[45]* ]]

cmake --install "$build" --prefix prefix > /dev/null
expect "the installed program" "$(mean_of prefix/bin/movant)"

cmake -S prefix/share/doc/movant/examples/cpp -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" > /dev/null
cmake --build consumer > /dev/null
expect "the consumer" "$(consumer/compare | awk '$1 == "fp-bsum" { print $2 }')"

consumer/your_algorithm | grep -Eq '^mine +5\.[0-9]+ ± '

if ! { command -v dpkg-shlibdeps && command -v file; } > /dev/null; then
  echo "the .deb is not tested here"
  exit 0
fi
cpack --config "$build/CPackConfig.cmake" -B package > /dev/null
dpkg-deb --field package/*.deb Depends | grep -q libstdc++
dpkg-deb --extract package/*.deb unpacked
expect "the package" "$(mean_of unpacked/usr/bin/movant)"
