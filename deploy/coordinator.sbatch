#!/bin/bash
# The coordinator, as a Slurm job:  sbatch coordinator.sbatch --q 4 --k 6 --group tau --size 390
# SEGRE, SEGRE_DB, SEGRE_ACCESS_FILE, SEGRE_LISTEN and SEGRE_MOST_RESTARTS replace the defaults below.
#SBATCH --job-name=segre-coordinator
#SBATCH --output=segre-coordinator-%j.log
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=1-00:00:00
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --signal=B:USR1@120

"${SEGRE:-segre}" coordinator --db "${SEGRE_DB:-segre.db}" --listen "${SEGRE_LISTEN:-0.0.0.0:0}" --exit-when-done \
    --access-file "${SEGRE_ACCESS_FILE:-access.json}" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" &
segre=$!

# Slurm warns of the time limit with USR1. When it pre-empts or requeues with TERM, it does the requeuing.
trap 'requeue=yes; kill -TERM $segre' USR1
trap 'stopped=yes; kill -TERM $segre' TERM
while wait $segre; status=$?; kill -0 $segre 2>/dev/null; do :; done

# A failure may pass, as when a disk is full or memory runs out. Bad input shows at once, with status 2, and does not.
if [ $status -ne 0 ] && [ -z "$stopped$requeue" ]; then
    if [ $status -eq 2 ] && [ $SECONDS -lt 60 ]; then
        echo "The coordinator could not start, and is not requeued."
    elif [ "${SLURM_RESTART_COUNT:-0}" -ge "${SEGRE_MOST_RESTARTS:-100}" ]; then
        echo "The coordinator failed with status $status, and has been restarted too often to be requeued."
    else
        echo "The coordinator failed with status $status, and is requeued."
        requeue=yes
    fi
fi
[ -n "$requeue" ] && scontrol requeue "$SLURM_JOB_ID"
exit $status
