#!/usr/bin/env bash
# Makes a fresh Debian 13, and runs both README commands on a clone of HEAD in it: first without
# CUDA, then with Debian's own. It needs root, debootstrap and 10 GB, and leaves the system in FOLDER.
# Usage: scripts/fresh-debian.sh FOLDER
set -euo pipefail
if (($# != 1)) || [[ -e $1 ]] || ((EUID != 0)) || ! command -v debootstrap > /dev/null; then
  echo "Usage, as root and with debootstrap installed: $0 NEW_FOLDER" >&2
  exit 2
fi
root=$(cd "$(dirname "$0")/.." && pwd)
system=$(realpath -m "$1")

# The mounts are private to the command, so none is left behind.
inside() {
  unshare --mount bash -ec 'mount --rbind /dev "$0/dev"; mount --rbind /proc "$0/proc"; mount --rbind /sys "$0/sys"
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive bash -ec "$1"' "$system" "$1"
}

# Usage: try_readme NAME WHAT_INFO_MUST_SAY
try_readme() {
  git clone --quiet "$root" "$system/root/$1"
  inside "cd /root/$1; scripts/run.sh; build/movant info | grep '$2'; scripts/test.sh"
  echo "Debian 13, $1: both commands passed"
}

debootstrap --variant=minbase --components=main,contrib,non-free trixie "$system"
try_readme without-cuda 'built without the CUDA toolkit'
inside 'apt-get install -y -qq --no-install-recommends nvidia-cuda-toolkit > /dev/null'
try_readme with-cuda 'CUDA toolkit  *12\.4'
