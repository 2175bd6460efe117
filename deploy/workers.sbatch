#!/bin/bash
# Workers, as a Slurm job array:  sbatch --array 1-100 --cpus-per-task 16 workers.sbatch
# SEGRE and SEGRE_ACCESS_FILE replace the defaults below.
#SBATCH --job-name=segre-worker
#SBATCH --output=segre-worker-%A_%a.log
#SBATCH --array=1-8
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=500M
#SBATCH --time=1-00:00:00
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --signal=B:USR1@120

"${SEGRE:-segre}" worker --exit-when-idle --give-up-after 3600 \
    --access-file "${SEGRE_ACCESS_FILE:-access.json}" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" &
segre=$!

# Slurm warns of the time limit with USR1. When it pre-empts or requeues with TERM, it does the requeuing.
trap 'requeue=yes; kill -TERM $segre' USR1
trap 'kill -TERM $segre' TERM
while wait $segre; status=$?; kill -0 $segre 2>/dev/null; do :; done
[ -n "$requeue" ] && scontrol requeue "$SLURM_JOB_ID"
exit $status
