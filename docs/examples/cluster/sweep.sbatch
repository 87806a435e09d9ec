#!/bin/sh
#SBATCH --job-name=fadelink-sweep
#SBATCH --array=1-8
#SBATCH --cpus-per-task=2
#SBATCH --requeue
#
# A sweep as a Slurm job array, in which each task works on one shard:
#
#   sbatch sweep.sbatch DIR SCENARIO --vary KEY.PATH=VALUES [OPTIONS]
#
# fadelink must be on the PATH, and DIR on a file system that the nodes share. A task that is
# pre-empted or runs out of time keeps what it has done: submit the whole array again to resume.
set -eu
out=$1
shift
exec fadelink sweep "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" --out "$out/shard-$SLURM_ARRAY_TASK_ID"
