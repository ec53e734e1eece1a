#!/bin/bash
# One run as 16 separate jobs. Afterwards: movant merge shards/* --out results
#SBATCH --array=0-15
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
movant run antennas.toml -n 1000000 --shard "$SLURM_ARRAY_TASK_ID/16" \
  --out "shards/$SLURM_ARRAY_TASK_ID" --resume
