//! Running the binary in a scratch folder, and comparing it with the reference tables.

pub mod processes;
pub mod reference;
pub mod weights;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_segre");
pub const PAPER: &str = "--q 3 --k 6 --group singer:7";
/// It runs for days, so a test can take its time.
pub const ENDLESS: &str = "--q 4 --k 6 --group tau --size 650 --planning-seconds 0.1";
pub const HILL_CAP: &str =
    "(0, 0), (0, 91), (560, 182), (588, 182), (560, 273), (672, 182), (588, 273), (672, 273)";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}\n{}", self.stdout, self.stderr))
    }
}

impl Folder {
    /// The test data is linked in as `data`.
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        std::os::unix::fs::symlink(repository("tests/data"), folder.path("data")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// The arguments are split at spaces.
    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .stdin(std::process::Stdio::null());
        command
    }

    /// A shell script, in which `$SEGRE` is the binary.
    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::of(self.program("bash", "-o pipefail -c").arg(script).env("SEGRE", BINARY))
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.program(BINARY, arguments))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.run(arguments).expect(0).stdout
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).expect(0).json()
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, message: &str) {
        let outcome = self.run(arguments).expect(2);
        assert!(
            outcome.stderr.contains(message) && outcome.stdout.is_empty(),
            "{arguments}: {}",
            outcome.stderr
        );
    }

    pub fn sql(&self, database: &str, script: &str) {
        use sqlx::ConnectOptions;
        block_on(async {
            let options = sqlx::sqlite::SqliteConnectOptions::new().filename(self.path(database));
            let mut connection = options.create_if_missing(true).foreign_keys(false).connect().await.unwrap();
            sqlx::raw_sql(sqlx::AssertSqlSafe(script)).execute(&mut connection).await.unwrap();
            sqlx::Connection::close(connection).await.unwrap();
        });
    }
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Runtime::new().unwrap().block_on(work)
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

/// The limit only keeps a broken build from hanging. It measures nothing.
#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(300), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}
