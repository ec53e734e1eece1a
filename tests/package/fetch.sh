#!/usr/bin/env bash
# cmake/Pinned.cmake against a repository made here.
set -euo pipefail
pinned=$(cd "$(dirname "$0")/../../cmake" && pwd)/Pinned.cmake
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git init --quiet upstream
release() {
  echo "$1" > upstream/header
  git -C upstream add header
  git -C upstream -c user.name=test -c user.email=test@localhost commit --quiet --no-gpg-sign -m "$1"
}
release pinned
commit=$(git -C upstream rev-parse HEAD)
release later

cat > fetch.cmake << END
cmake_minimum_required(VERSION 3.22)
include("$pinned")
set(MOVANT_PIN_library 1.0 "file://$scratch/upstream" $commit)
movant_fetch(library folder)
END
fetch() { cmake "-DMOVANT_SOURCES=$1" "${@:2}" -P fetch.cmake > log 2>&1; }
refused() { if fetch "${@:2}"; then return 1; fi; tr -s ' \n' ' ' < log | grep -q "$1"; }

fetch online
[[ $(cat online/library-1.0/header) == pinned ]]
refused 'MOVANT_FETCH is OFF' forbidden -DMOVANT_FETCH=OFF

rm -rf upstream
cp -r online copied
fetch copied -DMOVANT_FETCH=OFF
refused 'cannot fetch library.*Install library 1.0.*MOVANT_SOURCES' offline
[[ -z $(ls offline) ]]
