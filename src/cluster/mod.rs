//! Searches that are spread over machines: running a coordinator, working for it, and asking things of it.
//!
//! A coordinator [serves](serve()) a database, and writes an access file. With that file, any process can be a
//! [`Cluster`]'s client or worker.
//!
//! ```
//! use segre::cluster::{Cluster, ServeOptions, WorkOptions, serve};
//! use segre::{ClassifyOptions, Control, Group, JobState, Problem, StatusOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! let (database, access_file) = (folder.path().join("results.db"), folder.path().join("access.json"));
//! let (options, stop) = (ServeOptions::new(database, "127.0.0.1:0", &access_file), Control::new());
//! let its_stop = stop.clone();
//! let coordinator = std::thread::spawn(move || serve(&options, &its_stop));
//! # while !access_file.exists() { assert!(!coordinator.is_finished()); std::thread::yield_now() }
//!
//! let cluster = Cluster::new(access_file);
//! cluster.submit(&Problem::new(4, 4, Group::Singer(17))?, &ClassifyOptions::default(), &Control::new())?;
//! let mut until_idle = WorkOptions::default();
//! until_idle.exit_when_idle = true;
//! cluster.work(&until_idle, &Control::new())?;
//! assert_eq!(cluster.status(&StatusOptions::default())?.jobs()[0].state, JobState::Complete);
//!
//! stop.cancel();
//! coordinator.join().unwrap()?;
//! # Ok::<(), segre::Error>(())
//! ```

mod client;
mod serve;

pub use client::{Cluster, WorkOptions, check_address};
pub use segre_coordinator::status::Action;
pub use serve::{ServeOptions, serve};
