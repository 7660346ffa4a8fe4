#!/usr/bin/env bash
# sbatch deploy/slurm-job.sh FILE OUT, where FILE is an experiment or a campaign
# This small job drives the work and asks SLURM for the workers. If it is preempted or nears its walltime, it is
# requeued and resumes. It gives up after three turns in a row that finish no block.
#SBATCH --job-name=vrmodels
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

about_this_job() { SLURM_TIME_FORMAT=%s squeue --noheader --jobs="$SLURM_JOB_ID" --format="$1" || true; }

# The driver is stopped with a fifth of the time left, or two minutes at most, so that it can cancel its workers' jobs.
# SLURM's own warning signal may come a minute early, and so leave a short job no time to work.
end=$(about_this_job %e)
turn=0 # for a job without a walltime: no limit
if [[ $end =~ ^[0-9]+$ ]]; then
  left=$((end - $(date +%s)))
  turn=$((left > 600 ? left - 120 : left > 1 ? left * 4 / 5 : 1))
fi

command=run
if grep -qs '^experiments:' "$1"; then command=campaign; fi
log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
timeout --foreground "$turn" vr "$command" "$1" --out "$2" --cluster "${VR_CLUSTER:-deploy/slurm-cluster.yaml}" \
  --direct 2>&1 | tee "$log" || status=$?
[ "$status" -eq 124 ] || exit "$status"

# The job's comment outlives a requeue. It holds the number of fruitless turns, and the last line of progress.
IFS='|' read -r mark fruitless before <<<"$(about_this_job %k)"
[ "$mark" = vrmodels ] || fruitless=0
reached=$(sed -n 's/^\(.*: [1-9][0-9,]* of [0-9,]* runs\).*/\1/p' "$log" | tail -n 1)
if [ "${reached:=$before}" = "$before" ]; then fruitless=$((fruitless + 1)); else fruitless=0; fi
if [ "$fruitless" -ge 3 ]; then
  echo "vr: three turns of this job in a row have finished no block. Its --time must cover the workers' wait in the" \
    "queue, and it and their walltime must cover their start, compiling the model and one block." >&2
  exit 1
fi
scontrol update JobId="$SLURM_JOB_ID" Comment="vrmodels|$fruitless|$reached" || true
echo "This job nears its walltime, and is requeued."
scontrol requeue "$SLURM_JOB_ID"
