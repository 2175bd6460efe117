#!/bin/bash
# Workers, as a Slurm job array:  sbatch --array 1-100 --cpus-per-task 16 workers.sbatch
# SEGRE, SEGRE_ACCESS_FILE, SEGRE_GIVE_UP_AFTER and SEGRE_COORDINATOR_JOB replace the defaults below.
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

patience=${SEGRE_GIVE_UP_AFTER:-3600}

"${SEGRE:-segre}" worker --exit-when-idle --give-up-after "$patience" \
    --access-file "${SEGRE_ACCESS_FILE:-access.json}" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" &
segre=$!

# Slurm warns of the time limit with USR1. When it pre-empts or requeues with TERM, it does the requeuing.
trap 'requeue=yes; kill -TERM $segre' USR1
trap 'stopped=yes; kill -TERM $segre' TERM
while wait $segre; status=$?; kill -0 $segre 2>/dev/null; do :; done

# A worker that has waited in vain gives its node back, but returns if the coordinator's job is still in the queue.
if [ $status -ne 0 ] && [ -z "$stopped" ] && [ $SECONDS -ge "${patience%.*}" ]; then
    queued=$(squeue --noheader --user "$(id -un)" --name "${SEGRE_COORDINATOR_JOB:-segre-coordinator}") || queued=unknown
    [ -n "$queued" ] && requeue=yes
fi

if [ -n "$requeue" ]; then
    # The last task of an array has the id of the array, which would requeue every task.
    task=$SLURM_JOB_ID
    [ -n "$SLURM_ARRAY_TASK_ID" ] && task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    scontrol requeue "$task"
fi
exit $status
