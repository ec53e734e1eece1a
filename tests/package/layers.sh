#!/usr/bin/env bash
# A folder may include only from itself and from those before it in this list.
set -euo pipefail
cd "$(dirname "$0")/../.."
layers=(kernels/{lanes,data,linalg,model,geometry,beams,bound,movement,placements,robust,search,steps,cpu,cuda}
  host/{util,schemes,study,statistics,io,run,plots,commands,cli})

grep -rE '^#include "(kernels|host)/' kernels host | awk -F'[:"/]' -v list="${layers[*]}" '
  BEGIN { for (i = split(list, names, " "); i > 0; --i) rank[names[i]] = i }
  {
    from = $1 "/" $2
    match($0, /"[a-z]+\/[a-z]+/)
    to = substr($0, RSTART + 1, RLENGTH - 1)
    only_public = from == "host/cli" && to != from && $0 !~ /util\/spelling/
    if (!rank[from] || !rank[to] || rank[to] > rank[from] || only_public) { print; broken = 1 }
  }
  END { exit broken || NR == 0 }'
