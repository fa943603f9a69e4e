#!/bin/sh
# One study in N shards under GNU parallel: for machines that share a file system and have no scheduler.
#   jobs/gnu-parallel.sh STUDY DIR N [PARALLEL_FLAG...]
#   jobs/gnu-parallel.sh study.yaml results/big 64 --sshloginfile hosts.txt --workdir "$PWD"
# Each machine takes one shard at a time, on all its cores. The script exits 0 only if the run is complete, and running it
# again computes what is missing. Set SWEEP to the program if it is not on the PATH.
set -eu
usage='usage: gnu-parallel.sh STUDY DIR N [PARALLEL_FLAG...]'
study=${1:?$usage} out=${2:?$usage} shards=${3:?$usage} sweep=${SWEEP:-sweep}
shift 3

# Paths go in as inputs, which parallel quotes and never expands.
parallel --jobs 1 "$@" 'exec {1} run {2} --out {3} --shard {4}/{5}' \
  ::: "$sweep" ::: "$study" ::: "$out" ::: $(seq 0 $((shards - 1))) ::: "$shards" >/dev/null || true
exec "$sweep" status "$out"
