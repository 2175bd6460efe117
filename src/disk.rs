//! Warning of a search that has so many classes that it will fill the disk.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use segre_coordinator::status::{JobState, JobStatus};
use segre_geometry::Dimensions;

use crate::view::{bytes, counted, duration};

/// The pace is measured over at least this long, since classes come in bursts.
const LEAST_MEASURE: Duration = Duration::from_secs(10);

/// A search that has gained fewer classes than this is not what fills a disk.
const MANY_CLASSES: u64 = 5000;

/// A disk that lasts longer than a week leaves time to notice.
const SOON_SECONDS: f64 = 7.0 * 86_400.0;

/// About what a class takes in the database: a bit for each point and for each orbit, and what was measured for the rest
/// of its rows and their indexes. The file's own size would tell too late, since the journal takes the first changes.
pub fn bytes_of_a_class(Dimensions { q, k }: Dimensions, orbits: f64) -> f64 {
    const BESIDE_THE_BITS: f64 = 200.0;
    let points = (f64::from(q).powi(k as i32) - 1.0) / f64::from(q - 1);
    BESIDE_THE_BITS + (points + orbits) / 8.0
}

/// Compares the growth of a database with the room that is left for it.
pub struct DiskWatch {
    path: PathBuf,
    /// When the present measure began, with the bytes and the classes at that time.
    since: Option<(Instant, f64, u64)>,
    /// The free bytes at the last warning.
    warned_at: Option<u64>,
}

impl DiskWatch {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), since: None, warned_at: None }
    }

    /// A warning if the running jobs may fill the disk. The next one comes when half the room that was left has gone.
    pub fn warning(&mut self, jobs: &[JobStatus]) -> Option<String> {
        let (now, classes) = (Instant::now(), jobs.iter().map(JobStatus::classes).sum());
        let size = |job: &JobStatus| job.classes() as f64 * bytes_of_a_class(job.space, job.orbits.into());
        let size: f64 = jobs.iter().map(size).sum();
        let (start, size_before, classes_before) = *self.since.get_or_insert((now, size, classes));
        if now - start < LEAST_MEASURE || classes < classes_before + MANY_CLASSES {
            return None;
        }
        self.since = Some((now, size, classes));
        let system = rustix::fs::statvfs(&self.path).ok()?;
        let pace = (size - size_before) / (now - start).as_secs_f64();
        let running = jobs.iter().filter(|job| job.state == JobState::Running);
        let search_seconds = running.map(|job| job.progress().seconds_left().unwrap_or(f64::INFINITY)).sum();
        self.judge(classes, pace, system.f_bavail.saturating_mul(system.f_frsize), search_seconds)
    }

    /// The file grows by `pace` bytes in a second.
    fn judge(&mut self, classes: u64, pace: f64, free: u64, search_seconds: f64) -> Option<String> {
        let seconds = free as f64 / pace;
        let is_news = self.warned_at.is_none_or(|before| free < before / 2);
        (is_news && seconds < search_seconds.min(SOON_SECONDS)).then(|| {
            self.warned_at = Some(free);
            format!(
                "the search has {} so far, and may have far more. At this pace {} fills the {} left on its disk in {}. \
                 `segre estimate` guesses how many there are, and --stop-after or further conditions give fewer",
                counted(classes, "class", "classes"),
                self.path.display(),
                bytes(free as f64),
                duration(seconds)
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_warns_if_the_disk_ends_before_the_search_and_again_when_half_is_gone() {
        let mut watch = DiskWatch::new(Path::new("a.db"));
        let mut warning = |free, search_seconds| watch.judge(9000, 1e6, free, search_seconds);
        assert_eq!(warning(1 << 60, f64::INFINITY), None);
        assert_eq!(warning(36_000_000_000, 100.0), None);
        let first = warning(36_000_000_000, f64::INFINITY).unwrap();
        assert!(first.contains("a.db fills the 36 GB left on its disk in 10 h"), "{first}");
        assert_eq!(warning(20_000_000_000, f64::INFINITY), None);
        assert!(warning(17_000_000_000, f64::INFINITY).is_some());
    }
}
