//! The commands and their flags.

mod input;
mod problem;

use std::time::Duration;

use clap::{Parser, Subcommand, ValueEnum};
pub use input::NotationArgs;
pub use problem::{JobArgs, ProblemArgs, SpaceArgs, prime_of};
use segre_geometry::GraphKind;

use crate::commands::{cluster, codes, coordinator, estimate, graphs, model, params, solve, status, worker};
use crate::{export, report, verify};

pub const MOST_THREADS: u16 = 4096;

/// Classifies projective two-weight codes, or two-intersection sets, with a prescribed group.
#[derive(Debug, Parser)]
#[command(
    version,
    after_help = "Example:\n  segre solve --q 3 --k 6 --group singer:7\n\n\
    Exit status: 0 success or yes, 1 no or a failed check, 2 bad input, 3 an incomplete search."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The form of logs on standard error. SEGRE_LOG=segre=debug shows more
    #[arg(long, global = true, value_enum, default_value_t = LogFormat::Text, value_name = "FORMAT", display_order = 900)]
    pub log_format: LogFormat,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Classify the invariant sets on this machine, or resume doing so
    #[command(after_help = "Examples:\n  segre solve --q 3 --k 6 --group singer:7\n  \
        segre solve --q 4 --k 6 --group my-group.g --max-size 325 --db results.db")]
    Solve(solve::Args),
    /// List the feasible parameters, with their codes and graphs
    #[command(after_help = "Example:\n  segre params --q 4 --k 6 --group tau")]
    Params(params::Args),
    /// List the conjugacy classes of subgroups of prime order, with their orbit counts
    #[command(after_help = "Example:\n  segre groups --q 3 --k 6 --prime 13")]
    Groups(params::GroupsArgs),
    /// Estimate the nodes, core-hours and classes of a search
    #[command(after_help = "Example:\n  segre estimate --q 4 --k 6 --group tau --size 390")]
    Estimate(estimate::Args),
    /// Write the integer program, for another solver
    #[command(after_help = "Example:\n  segre model --q 3 --k 6 --group singer:7 --size 56 > hill.lp")]
    Model(model::Args),
    /// Serve a database to workers
    #[command(
        after_help = "Example:\n  segre coordinator --db results.db --listen 0.0.0.0:7733 --access-file access.json"
    )]
    Coordinator(coordinator::Args),
    /// Search for a coordinator
    #[command(after_help = "Example:\n  segre worker --access-file access.json --exit-when-idle")]
    Worker(worker::Args),
    /// Give a coordinator a problem
    #[command(
        after_help = "Example:\n  segre submit --access-file access.json --q 4 --k 6 --group tau --size 390"
    )]
    Submit(cluster::SubmitArgs),
    /// Show the progress and the tables of jobs
    #[command(
        after_help = "Examples:\n  segre status --access-file access.json --watch\n  segre status --db results.db --catalogue"
    )]
    Status(status::Args),
    /// Hand out no more of a job's work, and collect the work in hand
    #[command(after_help = "Example:\n  segre pause --access-file access.json 1")]
    Pause(cluster::ControlArgs),
    /// Run a paused, cancelled, stopped or stuck job again
    #[command(after_help = "Example:\n  segre resume --access-file access.json 1")]
    Resume(cluster::ControlArgs),
    /// Stop a job at once. What it has recorded stays
    #[command(after_help = "Example:\n  segre cancel --access-file access.json 1")]
    Cancel(cluster::ControlArgs),
    /// Copy a database, even while it is being written
    #[command(after_help = "Example:\n  segre backup --db results.db --output monday.db")]
    Backup(cluster::BackupArgs),
    /// Describe a code: its weights, graphs, stabiliser and id
    #[command(after_help = "Example:\n  segre inspect --q 3 hill.txt --db results.db")]
    Inspect(codes::InspectArgs),
    /// Find a collineation that maps one code to another
    #[command(after_help = "Example:\n  segre equivalent --q 3 mine.txt theirs.txt")]
    Equivalent(codes::EquivalentArgs),
    /// Write classes as matrices, graphs or tables
    #[command(after_help = "Examples:\n  segre export --db results.db --format gap --size 56\n  \
        segre export --db results.db --format latex --output table.tex")]
    Export(export::Args),
    /// Count the non-isomorphic graphs of the classes
    #[command(after_help = "Example:\n  segre graphs --db results.db --graph code")]
    Graphs(graphs::Args),
    /// Check a database, trusting nothing in it
    #[command(after_help = "Example:\n  segre verify --db results.db --recount --rerun 0.1")]
    Verify(verify::Args),
    /// Write one self-contained HTML page of results
    #[command(after_help = "Example:\n  segre report --db results.db --output results.html")]
    Report(report::Args),
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  segre completions bash > ~/.local/share/bash-completion/completions/segre"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct ThreadArgs {
    /// Threads for heavy work [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_THREADS)))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn count(self) -> usize {
        self.threads.map_or_else(cores, usize::from)
    }
}

/// The cores that this process may use. Slurm's binding and cgroups count.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS.into())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Graph {
    /// The Cayley graph on GF(q)^k, of degree n(q−1)
    Point,
    /// Delsarte's graph on codewords at the smaller distance
    Code,
}

impl Graph {
    pub fn kind(self) -> GraphKind {
        match self {
            Self::Point => GraphKind::Point,
            Self::Code => GraphKind::Code,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Code => "code",
        }
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "give a number of seconds, from 0.001 to 1e9".to_owned())
}

pub fn parse_address(text: &str) -> Result<String, segre_proto::AccessError> {
    segre_proto::Access::check_address(text).map(|()| text.to_owned())
}
