#!/bin/bash
# One run shared among four GPUs. If the job is killed or requeued, it goes on where it stopped.
#SBATCH --ntasks=4
#SBATCH --gpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
srun --mpi=pmix movant run antennas.toml -n 1000000 --out results --resume
