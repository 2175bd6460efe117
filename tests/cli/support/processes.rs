//! Processes that run beside a test, and end with it.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::{BINARY, Folder, wait_until};

pub const STATUS: &str = "status --access-file access.json";

pub struct Process(Child);

impl Process {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        wait_until("a process ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap().code()
    }

    pub fn is_alive(&mut self) -> bool {
        self.0.try_wait().unwrap().is_none()
    }

    #[allow(dead_code, reason = "the benchmark uses it")]
    pub fn peak_megabytes(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim().trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0 / 1e6
    }

    /// Lets it tidy up first.
    pub fn end(mut self) {
        self.signal(Signal::TERM);
        self.exit_status();
    }

    pub fn kill(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Folder {
    pub fn files(&self) -> BTreeSet<OsString> {
        std::fs::read_dir(self.path("")).unwrap().map(|entry| entry.unwrap().file_name()).collect()
    }

    /// Both output streams are added to the file `log`.
    fn spawn_command(&self, command: &mut Command, log: &str) -> Process {
        let log = || File::options().create(true).append(true).open(self.path(log)).unwrap();
        Process(command.stdout(log()).stderr(log()).spawn().unwrap())
    }

    pub fn spawn_program(&self, program: &str, arguments: &str, log: &str) -> Process {
        self.spawn_command(&mut self.program(program, arguments), log)
    }

    /// A shell script, in which `$SEGRE` is the binary. It should end in `exec`, so that signals reach that.
    pub fn spawn_shell(&self, script: &str, log: &str) -> Process {
        self.spawn_command(self.program("bash", "-c").arg(script).env("SEGRE", BINARY), log)
    }

    pub fn spawn(&self, arguments: &str, log: &str) -> Process {
        self.spawn_program(BINARY, arguments, log)
    }

    /// Starts a coordinator on cluster.db and a free port of loopback, and waits until it answers.
    pub fn coordinator(&self, arguments: &str) -> Process {
        self.coordinator_after("", arguments)
    }

    /// The same, after shell commands that set its limits or variables.
    pub fn coordinator_after(&self, setup: &str, arguments: &str) -> Process {
        let script = format!(
            "{setup}\nexec \"$SEGRE\" coordinator --db cluster.db --listen 127.0.0.1:0 --access-file access.json {arguments}"
        );
        let starts = || self.read("coordinator.log").matches("is listening").count();
        let (before, mut process) = (starts(), self.spawn_shell(&script, "coordinator.log"));
        wait_until("the coordinator listens", || {
            assert!(process.is_alive(), "{}", self.read("coordinator.log"));
            starts() > before
        });
        process
    }

    pub fn worker(&self, arguments: &str) -> Process {
        self.spawn(&format!("worker --access-file access.json --threads 1 {arguments}"), "worker.log")
    }

    /// Waits until the first job in cluster.db is as wanted, and returns the whole status.
    #[track_caller]
    pub fn wait_for_job(&self, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let mut status = Value::Null;
        wait_until(what, || {
            status =
                serde_json::from_str(&self.run("status --db cluster.db --json").stdout).unwrap_or_default();
            status["jobs"][0].is_object() && holds(&status["jobs"][0])
        });
        status
    }
}
