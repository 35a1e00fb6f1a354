#!/usr/bin/env bash
#SBATCH --array=1-64
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=1:00:00
set -o noclobber

# The array must run from 1. To run one shard again, set SHARDS to the size of the whole array.
"${SEMCHECK:-semcheck}" fuzz "$@" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" --format json >"shard-$SLURM_ARRAY_TASK_ID.json"
