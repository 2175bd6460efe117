//! Choosing SQLite's journal, and leaving a database in a state that anyone can read.

use std::path::Path;
use std::time::{Duration, Instant};

use sqlx::{AssertSqlSafe, SqliteConnection};
use tokio_util::sync::CancellationToken;

use super::faults::is_busy;
use super::file::PATIENCE;
use crate::error::{Error, Result};

/// Set to `rollback`, this variable keeps WAL off on a local disk too.
const VARIABLE: &str = "SEGRE_JOURNAL";

/// While readers hold up the writer, it looks this often whether it should stop, and says so after this long.
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);
const BEFORE_WARNING: Duration = Duration::from_secs(2);

/// SQLite gives up some locks without waiting, so the next attempt must not follow at once.
const BETWEEN_ATTEMPTS: Duration = Duration::from_millis(20);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Journal {
    Wal,
    Rollback,
}

impl Journal {
    /// The file need not exist yet.
    pub fn choose(path: &Path) -> Result<Self> {
        let setting = std::env::var_os(VARIABLE).unwrap_or_default();
        let is_local = is_local(if path.exists() { path } else { path.parent().unwrap_or(path) });
        match setting.to_string_lossy().as_ref() {
            "" | "auto" if is_local => return Ok(Self::Wal),
            "" | "auto" => {
                tracing::info!("the database is not on a local file system, so it gets the rollback journal")
            }
            "rollback" => tracing::info!("the database gets the rollback journal, as {VARIABLE} asks"),
            other => {
                return Err(Error::BadSetting(format!("{VARIABLE} must be auto or rollback, not {other:?}")));
            }
        }
        Ok(Self::Rollback)
    }

    pub async fn set(self, connection: &mut SqliteConnection) -> sqlx::Result<()> {
        let (script, mode) = match self {
            Self::Wal => ("PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 8000", "wal"),
            Self::Rollback => ("PRAGMA journal_mode = TRUNCATE", "truncate"),
        };
        run_when_free(connection, script, &CancellationToken::new()).await?;
        // Only from its first read does a connection keep others from ending WAL, as a reader may just have done.
        let query = sqlx::query_scalar("SELECT journal_mode FROM pragma_journal_mode, sqlite_schema LIMIT 1");
        let found: String = query.fetch_one(&mut *connection).await?;
        if found != mode {
            run_when_free(connection, script, &CancellationToken::new()).await?;
        }
        Ok(())
    }
}

async fn wait_at_most(connection: &mut SqliteConnection, time: Duration) -> sqlx::Result<()> {
    let pragma = format!("PRAGMA busy_timeout = {}", time.as_millis());
    sqlx::raw_sql(AssertSqlSafe(pragma)).execute(connection).await.map(drop)
}

/// Runs a script that readers can hold up, however long they take. Returns false if `stop` came first.
pub(super) async fn run_when_free(
    connection: &mut SqliteConnection,
    script: &'static str,
    stop: &CancellationToken,
) -> sqlx::Result<bool> {
    wait_at_most(connection, BETWEEN_LOOKS).await?;
    let (start, mut has_warned) = (Instant::now(), false);
    while let Err(error) = sqlx::raw_sql(script).execute(&mut *connection).await {
        if !is_busy(&error) {
            return Err(error);
        }
        if stop.is_cancelled() {
            return Ok(false);
        }
        if !has_warned && start.elapsed() >= BEFORE_WARNING {
            tracing::warn!(
                "another program is reading the database. The work waits for it, and nothing is lost"
            );
            has_warned = true;
        }
        tokio::time::sleep(BETWEEN_ATTEMPTS).await;
    }
    if has_warned {
        tracing::info!("the database is free again, after {} s", start.elapsed().as_secs());
    }
    wait_at_most(connection, PATIENCE).await?;
    Ok(true)
}

/// Leaves a single file, which can be read on any file system and in a read-only folder.
/// SQLite declines while any other connection has the WAL open, so this cannot disturb a coordinator.
pub(super) async fn settle(connection: &mut SqliteConnection, patience: Duration) {
    let settled = async {
        wait_at_most(connection, patience).await?;
        sqlx::raw_sql("PRAGMA journal_mode = DELETE").execute(&mut *connection).await
    };
    if let Err(error) = settled.await {
        tracing::debug!(%error, "the journal stays");
    }
}

/// Whether WAL is safe here. It needs shared memory, which network file systems do not have, so
/// every file system that is not known to be local gets the rollback journal.
#[cfg(target_os = "linux")]
fn is_local(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|system| is_local_kind(system.f_type as u32))
}

#[cfg(not(target_os = "linux"))]
fn is_local(path: &Path) -> bool {
    const MNT_LOCAL: u64 = 0x1000;
    rustix::fs::statfs(path).is_ok_and(|system| system.f_flags as u64 & MNT_LOCAL != 0)
}

#[cfg(target_os = "linux")]
fn is_local_kind(magic: u32) -> bool {
    const EXT: u32 = 0xef53;
    const XFS: u32 = 0x5846_5342;
    const BTRFS: u32 = 0x9123_683e;
    const ZFS: u32 = 0x2fc1_2fc1;
    const F2FS: u32 = 0xf2f5_2010;
    const TMPFS: u32 = 0x0102_1994;
    const OVERLAY: u32 = 0x794c_7630;
    [EXT, XFS, BTRFS, ZFS, F2FS, TMPFS, OVERLAY].contains(&magic)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn network_and_unknown_file_systems_are_not_local() {
        let [nfs, lustre, gpfs, beegfs, cifs, fuse] =
            [0x6969, 0x0bd0_0bd0, 0x4750_4653, 0x1983_0326, 0xff53_4d42, 0x6573_5546];
        assert!(![nfs, lustre, gpfs, beegfs, cifs, fuse].into_iter().any(is_local_kind));
        assert!(is_local_kind(0xef53));
        assert!(!is_local(Path::new("/proc")));
    }
}
