#!/bin/sh
# One study on a Slurm node with a GPU. Submitting it again resumes the run.
#   sbatch --partition=PARTITION jobs/slurm-gpu.sbatch STUDY DIR [RUN_FLAG...]
# For several GPUs add --array=0-<N-1> and set SHARDS=N. Set SWEEP to the program if it is not on the PATH.
#SBATCH --job-name=sweep-gpu
#SBATCH --gres=gpu:1
#SBATCH --cpus-per-task=4
#SBATCH --mem=8G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu
usage='usage: sbatch slurm-gpu.sbatch STUDY DIR [RUN_FLAG...]'
study=${1:?$usage} out=${2:?$usage}
shift 2

# With exec, Slurm's signals reach the run.
exec "${SWEEP:-sweep}" run "$study" --out "$out" --device gpu --shard "${SLURM_ARRAY_TASK_ID:-0}/${SHARDS:-1}" "$@"
