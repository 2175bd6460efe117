//! When the Slurm scripts requeue, with stand-ins for Slurm's commands and for segre.

use crate::support::{Folder, repository};

const USR1: &str = "until grep -q 'trap.*TERM' trace; do sleep 0.01; done; kill -USR1 $PPID; exec sleep 300";

/// Runs a script as task 8 of array 40, which is the last, and returns what it told `scontrol`.
fn requeued(script: &str, segre: &str, settings: &str) -> String {
    let folder = Folder::new();
    folder.write("segre", format!("#!/bin/bash\n{segre}\n"));
    folder.write("scontrol", "#!/bin/bash\necho -n \"$@\"\n");
    folder.write("squeue", "#!/bin/bash\necho -n \"$QUEUE\"\n");
    let path = repository("deploy").join(script);
    let output = folder.shell(&format!(
        "chmod +x segre scontrol squeue
         PATH=$PWD:$PATH SEGRE=./segre SLURM_JOB_ID=40 SLURM_ARRAY_JOB_ID=40 SLURM_ARRAY_TASK_ID=8 {settings} \
         bash -x '{}' 2>trace | grep -v '^The coordinator'",
        path.display()
    ));
    output.stdout.trim().to_owned()
}

#[test]
fn a_worker_requeues_only_itself_and_returns_for_a_queued_coordinator() {
    for (segre, settings, expected) in [
        (USR1, "", "requeue 40_8"),
        (USR1, "SLURM_ARRAY_TASK_ID=", "requeue 40"),
        ("exit 0", "QUEUE=39 SEGRE_GIVE_UP_AFTER=0", ""),
        ("exit 2", "QUEUE=39 SEGRE_GIVE_UP_AFTER=0", "requeue 40_8"),
        ("exit 2", "QUEUE= SEGRE_GIVE_UP_AFTER=0", ""),
        ("exit 2", "QUEUE=39", ""),
    ] {
        assert_eq!(requeued("workers.sbatch", segre, settings), expected, "{segre} with {settings}");
    }
}

#[test]
fn a_coordinator_that_fails_is_requeued_but_not_for_ever() {
    for (segre, settings, expected) in [
        (USR1, "", "requeue 40"),
        (&USR1.replace("-USR1", "-TERM"), "", ""),
        ("exit 0", "", ""),
        ("exit 2", "", ""),
        ("exit 3", "", "requeue 40"),
        ("kill -KILL $$", "", "requeue 40"),
        ("exit 3", "SLURM_RESTART_COUNT=100", ""),
    ] {
        assert_eq!(requeued("coordinator.sbatch", segre, settings), expected, "{segre} with {settings}");
    }
}
