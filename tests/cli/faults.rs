//! A seeded storm of faults must leave the table of an undisturbed run.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{sleep, spawn};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustix::process::Signal;
use segre_proto::Access;
use serde_json::Value;

use crate::support::Folder;
use crate::support::reference::{assert_row, assert_table, problem};

/// Stands between the workers and the coordinator, wherever on loopback that is at the moment.
#[derive(Default)]
struct Relay {
    streams: Mutex<Vec<TcpStream>>,
    drops_replies: AtomicBool,
}

impl Relay {
    /// Returns the relay's address.
    fn start(self: &Arc<Self>, folder: &Folder) -> String {
        let (listener, access_file, relay) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), folder.path("access.json"), self.clone());
        let address = listener.local_addr().unwrap().to_string();
        spawn(move || {
            for worker in listener.incoming().flatten() {
                let Some(coordinator) = Access::load(&access_file)
                    .ok()
                    .and_then(|access| TcpStream::connect(access.address).ok())
                else {
                    continue;
                };
                for (from, to, is_reply) in [(&worker, &coordinator, false), (&coordinator, &worker, true)] {
                    let (from, to, relay) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), relay.clone());
                    spawn(move || relay.pump(from, to, is_reply));
                }
                relay.streams.lock().unwrap().extend([worker, coordinator]);
            }
        });
        address
    }

    fn pump(&self, mut from: TcpStream, mut to: TcpStream, is_reply: bool) {
        _ = to.set_nodelay(true);
        let mut buffer = [0; 1 << 16];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            if !(is_reply && self.drops_replies.load(Ordering::SeqCst))
                && to.write_all(&buffer[..length]).is_err()
            {
                break;
            }
        }
        _ = to.shutdown(Shutdown::Both);
    }

    fn cut(&self) {
        self.streams.lock().unwrap().drain(..).for_each(|stream| _ = stream.shutdown(Shutdown::Both));
    }
}

/// Strikes until the job is complete, and adds to `faults` those that struck before that: one at least.
fn storm(problem: &str, assert_result: &dyn Fn(&Value), rng: &mut ChaCha8Rng, faults: &mut usize) {
    let (folder, relay) = (Folder::new(), Arc::new(Relay::default()));
    let arguments = format!("{problem} --lease-seconds 0.4 --slice-seconds 0.05");
    let mut coordinator = folder.coordinator(&arguments);
    let through_relay = format!("--address {}", relay.start(&folder));
    let mut workers = [(); 2].map(|()| folder.worker(&through_relay));
    let mut finished = 0;
    loop {
        assert!(
            coordinator.is_alive() && workers.iter_mut().all(|worker| worker.is_alive()),
            "{}",
            folder.read("worker.log")
        );
        let worker = &mut workers[rng.random_range(0..2)];
        // The first five are one of each kind.
        match if *faults < 5 { *faults } else { rng.random_range(0..5) } {
            0 => *worker = folder.worker(&through_relay),
            1 => {
                coordinator.kill();
                coordinator = folder.coordinator(&arguments);
            }
            2 => {
                worker.signal(Signal::STOP);
                sleep(Duration::from_millis(600));
                worker.signal(Signal::CONT);
            }
            3 => relay.cut(),
            // Reports arrive but their answers do not, so they are sent again.
            _ => {
                relay.drops_replies.store(true, Ordering::SeqCst);
                sleep(Duration::from_millis(100));
                relay.cut();
                relay.drops_replies.store(false, Ordering::SeqCst);
            }
        }
        *faults += 1;

        // The work gets on between any two faults, however slow the machine. The pause varies where the next lands.
        sleep(Duration::from_millis(rng.random_range(0..200)));
        let count = |job: &Value| job["progress"]["subproblems"]["finished"].as_u64().unwrap();
        let status = folder.wait_for_job("the work gets on", |job| count(job) > finished);
        finished = count(&status["jobs"][0]);
        if status["jobs"][0]["state"] != "running" {
            assert_result(&status);
            break;
        }
    }
    folder.ok("verify --db cluster.db");
}

fn long_storm_seed() -> Option<u64> {
    std::env::var("SEGRE_LONG_STORM").ok().map(|seed| seed.parse().unwrap())
}

/// A short storm on the sizes up to `quick_size`, or with `SEGRE_LONG_STORM=SEED` a long one on all.
fn storms(case: &str, quick_size: u64, faults_of_long_storm: usize) {
    let max_size = if long_storm_seed().is_some() { 1000 } else { quick_size };
    let problem = format!("{} --max-size {max_size}", problem(case));
    storms_on(&problem, &|status| assert_table(case, max_size, status), faults_of_long_storm);
}

fn storms_on(problem: &str, assert_result: &dyn Fn(&Value), faults_of_long_storm: usize) {
    let least = if long_storm_seed().is_some() { faults_of_long_storm } else { 5 };
    let (mut rng, mut faults) = (ChaCha8Rng::seed_from_u64(long_storm_seed().unwrap_or(1)), 0);
    // A fast machine needs more than one job to meet them all.
    while faults < least {
        storm(problem, assert_result, &mut rng, &mut faults);
    }
    println!("{faults} faults struck");
}

#[test]
fn faults_change_no_column_of_the_table() {
    storms("pg5-3-order5", 140, 200);
}

#[test]
fn faults_change_no_column_of_a_table_in_pieces() {
    storms("pg3-4-trivial", 34, 1000);
}

#[test]
fn faults_change_no_column_of_a_table_by_lifts() {
    let problem = "--q 2 --k 8 --size 24 --divisor 4 --multiplicity any";
    storms_on(problem, &|status| assert_row(problem, status), 200);
}
