//! Whether sets exist, for those who have parameters and no group.

mod table;

use std::path::PathBuf;
use std::time::Duration;

use segre_coordinator::Database;
use segre_coordinator::status::FindStatus;
pub use segre_coordinator::status::{Existence, ExistenceRow, FindState};
use segre_geometry::{Dimensions, Sizes};
pub use table::ExistenceTable;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::link::{FindSubmission, Link};
use crate::local::{database_file, with_coordinator, with_worker};
use crate::runtime::{block_on, thread_count};
use crate::selection::{Filter, Selection};
use crate::view::existence;

/// Soon at first, so that a short find returns at once, and then often enough for a bar to move smoothly.
const FIRST_LOOK: Duration = Duration::from_millis(20);
const BETWEEN_LOOKS: Duration = Duration::from_millis(300);

/// What to look for, and how.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FindOptions {
    /// The rows to decide. By default all up to half the space.
    pub sizes: Sizes,
    /// Go on until each row has this many inequivalent sets. By default 1.
    pub classes: u64,
    /// How long to look, unless every row is settled sooner. By default a minute.
    pub time: Duration,
    /// Chooses the random groups. The results also depend on the speed of the machine.
    pub seed: u64,
    /// Where to keep the work and the results. It is made if it does not exist. With `None` they are in a
    /// temporary file, which goes when the result is dropped.
    pub database: Option<PathBuf>,
    /// With `None`, one for each core.
    pub threads: Option<usize>,
}

impl FindOptions {
    pub(crate) fn submission(&self, q: u64, k: u64) -> Result<FindSubmission> {
        FindSubmission::new(q, k, &self.sizes, self.classes, self.time, self.seed)
    }
}

impl Default for FindOptions {
    fn default() -> Self {
        Self {
            sizes: Sizes::All,
            classes: 1,
            time: Duration::from_secs(60),
            seed: 0,
            database: None,
            threads: None,
        }
    }
}

/// Decides for each feasible row of PG(k−1,q) whether a set exists, as far as the time allows. With a database, it goes
/// on where the last call stopped.
///
/// When it is cancelled it returns the table so far, or [`Error::Cancelled`] if there is none yet.
///
/// ```
/// use segre::{Control, Existence, FindOptions, Sizes};
///
/// let mut options = FindOptions::default();
/// options.sizes = Sizes::Only(vec![42, 56]);
/// let table = segre::find(3, 6, &options, &Control::new())?;
/// let verdicts: Vec<_> = table.rows.iter().map(|row| row.existence).collect();
/// assert_eq!(verdicts, [Existence::Impossible, Existence::Exists]);
/// assert_eq!(table.sets().class_count()?, 1);
/// # Ok::<(), segre::Error>(())
/// ```
pub fn find(q: u64, k: u64, options: &FindOptions, control: &Control) -> Result<ExistenceTable> {
    let (threads, request) = (thread_count(options.threads)?, options.submission(q, k)?);
    let (path, temporary) = database_file(options.database.as_deref())?;
    let (status, mut sets) = block_on(|| async {
        let search = |link| search(link, request, options.time, threads, control);
        let space = with_coordinator(&path, threads, control, search).await?;
        let database = Database::open(&path).await?;
        let status = asked(database.find_status(space).await?);
        let sizes = if options.sizes == Sizes::All { Vec::new() } else { Vec::from_iter(status.sizes()) };
        let filter = Filter { sizes, ..Filter::of_find(space) };
        Ok::<_, Error>((status, Selection::open(database, &path, filter).await?))
    })?;
    sets.temporary = temporary;
    Ok(ExistenceTable::new(status, sets))
}

/// Only the rows that the latest request asks for.
fn asked(mut find: FindStatus) -> FindStatus {
    find.rows.retain(|row| row.wanted > 0);
    find
}

/// Runs a find until it is no longer running, or is cancelled. Returns its space.
async fn search(
    link: Link,
    request: FindSubmission,
    time: Duration,
    threads: usize,
    control: &Control,
) -> Result<Dimensions> {
    control.report(0.0, "testing the parameters");
    let space = control.unless_cancelled(link.find(request)).await??;
    let watch = async {
        let mut pause = FIRST_LOOK;
        loop {
            tokio::time::sleep(pause).await;
            let find = asked(link.find_status(space).await?);
            control.report(1.0 - find.seconds_left / time.as_secs_f64(), existence::progress(&find));
            if find.state != FindState::Running {
                return Ok(());
            }
            pause = BETWEEN_LOOKS.min(2 * pause);
        }
    };
    with_worker(&link, threads, control, watch).await?;
    Ok(space)
}
