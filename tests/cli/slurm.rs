//! The scripts in deploy/, on a one-node Slurm that the test starts on loopback.

use std::net::TcpListener;

use crate::support::processes::STATUS;
use crate::support::reference::{assert_table, problem};
use crate::support::{ENDLESS, Folder, items, repository, wait_until};

fn configuration(folder: &Folder) -> String {
    let host = folder.shell("hostname -s").expect(0).stdout.trim().to_owned();
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller, node] = listeners.map(|listener| listener.local_addr().unwrap().port());
    let here = folder.path("").display().to_string();
    format!(
        "ClusterName=test\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}\nSlurmUser=root\n\
         AuthInfo=socket={here}munge.socket,cred_expire=5\nStateSaveLocation={here}state\nSlurmdSpoolDir={here}spool\n\
         SlurmctldPidFile={here}slurmctld.pid\nSlurmdPidFile={here}slurmd.pid\nProctrackType=proctrack/linuxproc\n\
         TaskPlugin=task/none\nMpiDefault=none\nSlurmdParameters=config_overrides\nSelectType=select/cons_tres\n\
         SelectTypeParameters=CR_CPU\nSchedulerParameters=sched_interval=1,batch_sched_delay=0\nReturnToService=2\n\
         CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n\
         NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000\nPartitionName=all Nodes=ALL Default=YES State=UP\n"
    )
}

/// Shows the logs and ends the jobs, if the test fails.
struct Queue<'a>(&'a Folder);

impl Queue<'_> {
    fn run(&self, script: &str) -> String {
        self.0.shell(&format!("export SLURM_CONF=$PWD/slurm.conf; {script}")).stdout.trim().to_owned()
    }

    fn is_empty(&self) -> bool {
        self.run("squeue -h && echo end") == "end"
    }
}

impl Drop for Queue<'_> {
    fn drop(&mut self) {
        eprintln!("{}", self.run("squeue; tail -n 20 *.log"));
        self.run(
            "scancel --partition all; for _ in $(seq 50); do squeue -h | grep -q . || break; sleep 0.2; done",
        );
    }
}

#[test]
#[ignore = "needs Slurm and munge, and root"]
fn a_job_runs_to_its_end_with_workers_and_coordinator_requeued() {
    let folder = Folder::new();
    folder.write("slurm.conf", configuration(&folder));
    folder
        .shell("mkdir state spool && head -c 128 /dev/urandom > munge.key && chmod 600 munge.key")
        .expect(0);
    let here = folder.path("").display().to_string();
    let files = format!(
        "--socket={here}munge.socket --key-file={here}munge.key --pid-file={here}munge.pid --seed-file={here}munge.seed"
    );
    let _munge = folder.spawn_program("munged", &format!("--foreground --force {files}"), "munge.log");
    wait_until("munge listens", || folder.path("munge.socket").exists());
    let _daemons = ["slurmctld", "slurmd"].map(|daemon| {
        folder.spawn_program("env", &format!("SLURM_CONF={here}slurm.conf {daemon} -D"), "slurm.log")
    });
    let queue = Queue(&folder);
    wait_until("the node is up", || queue.run("sinfo -h -o %T") == "idle");

    let (deploy, case) = (repository("deploy").display().to_string(), "pg5-3-order5");
    let settings = "SEGRE_DB=cluster.db SEGRE_LISTEN=127.0.0.1:0";
    queue.run(&format!(
        "{settings} sbatch --cpus-per-task 1 '{deploy}/coordinator.sbatch' {} --max-size 140",
        problem(case)
    ));
    // A second job, too long to end, keeps everything running until the worker is back.
    wait_until("the coordinator listens", || folder.read("segre-coordinator-1.log").contains("is listening"));
    folder.ok(&format!("submit --access-file access.json {ENDLESS}"));
    let array =
        queue.run(&format!("sbatch --parsable --array 1-2 --cpus-per-task 1 '{deploy}/workers.sbatch'"));
    wait_until("both workers search", || {
        items(&folder.json(STATUS)["workers"]).iter().filter(|worker| worker["leases"] == 1).count() == 2
    });
    queue.run(&format!("scontrol requeue {array}_1"));
    let log = || folder.read(&format!("segre-worker-{array}_1.log"));
    // Slurm waits for `cred_expire`. An earlier start can meet the revoked credential, and the job is then held.
    wait_until("the worker is back", || log().matches("the worker starts").count() == 2);
    assert!(log().contains("stopping on SIGTERM") && log().contains("the worker has stopped"), "{}", log());

    // The last task has the id of the whole array. Its warning of the time limit must requeue no other.
    queue.run(&format!("scancel {array}_1"));
    wait_until("the first task is gone", || queue.run("squeue -h -r -n segre-worker -o %K") == "2");
    queue.run(&format!("scancel --batch --signal USR1 {array}_2"));
    let last_log = || folder.read(&format!("segre-worker-{array}_2.log"));
    wait_until("the last task is back", || last_log().matches("the worker starts").count() == 2);
    assert!(last_log().contains("the worker has stopped"), "{}", last_log());
    assert_eq!(queue.run("squeue -h -r -n segre-worker -o %K"), "2");
    assert_eq!(log().matches("the worker starts").count(), 2);

    queue.run("scancel --batch --signal USR1 1");
    wait_until("the coordinator is back", || {
        folder.read("segre-coordinator-1.log").matches("is listening").count() == 2
    });
    folder.wait_for_job("the first job ends", |job| job["state"] == "complete");
    folder.ok("cancel --access-file access.json --job 2");
    wait_until("the queue is empty", || queue.is_empty());
    let jobs = &folder.json("status --db cluster.db")["jobs"];
    assert_table(case, 140, &serde_json::json!({ "jobs": [jobs[0]] }));
}
