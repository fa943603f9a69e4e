#!/bin/sh
# One study as a Slurm job array, for those who prefer their own script to `sweep submit`.
#   sbatch --array=0-63 jobs/slurm-array.sbatch STUDY DIR 64 [RUN_FLAG...]
# The count of shards is an argument because SLURM_ARRAY_TASK_COUNT shrinks when only some tasks are submitted again.
# Set SWEEP to the program if it is not on the PATH.
#SBATCH --job-name=sweep
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=256M
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu
usage='usage: sbatch --array=0-<N-1> slurm-array.sbatch STUDY DIR N [RUN_FLAG...]'
study=${1:?$usage} out=${2:?$usage} shards=${3:?$usage}
shift 3

# With exec, Slurm's signals reach the run.
exec "${SWEEP:-sweep}" run "$study" --out "$out" --shard "${SLURM_ARRAY_TASK_ID:?$usage}/$shards" "$@"
