#!/usr/bin/env bash
#SBATCH --array=1-64
#SBATCH --cpus-per-task=1
#SBATCH --mem=5G
#SBATCH --time=1:00:00
# --mem is above semcheck's --max-memory. Lower the two together.

report=shard-$SLURM_ARRAY_TASK_ID.json
if grep -qs '"interrupted":false' "$report"; then
    echo "$report is complete; move it to run this shard again" >&2
    exit 2
fi

# When Slurm ends the job, semcheck still reports what it has found, and we wait for that.
trap : TERM
# The array must run from 1. To run one shard again, set SHARDS to the size of the whole array.
"${SEMCHECK:-semcheck}" fuzz "$@" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" --format json >"$report.part"
status=$?
if ((status <= 1)); then
    [[ ! -s $report ]] || mv "$report" "$report.interrupted"
    mv "$report.part" "$report"
fi
exit "$status"
