//! The list of commands, and which function runs each.

use std::sync::LazyLock;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use segre::cluster::Action;

use crate::commands::{
    cluster, codes, coordinator, estimate, export, find, model, params, solve, status, verify, worker,
};
use crate::exit::Exit;
use crate::output::{self, LogFormat};

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (database format {})", env!("CARGO_PKG_VERSION"), segre::DATABASE_FORMAT));

/// Classifies linear codes by their weights: two-weight, divisible and [n,k,d] codes and arcs, with a group or with none.
#[derive(Debug, Parser)]
#[command(
    version = VERSION.as_str(),
    after_help = "Example:\n  segre solve --q 3 --k 6 --group singer:7\n\n\
    Exit status: 0 success or yes, 1 no or a failed check, 2 bad input or any other error, 3 an incomplete search."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The form of logs on standard error. SEGRE_LOG=segre=debug shows more
    #[arg(long, global = true, value_enum, default_value_t = LogFormat::Text, value_name = "FORMAT", display_order = 900)]
    pub log_format: LogFormat,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Classify codes on this machine, or resume doing so
    #[command(after_help = "Examples:\n  segre solve --q 3 --k 6 --group singer:7\n  \
        segre solve --q 4 --k 6 --group my-group.g --max-size 325 --db results.db\n  \
        segre solve --q 2 --k 7 --size 24 --distance 10 --multiplicity any\n  \
        segre solve --q 7 --k 3 --size 15 --intersections 0-3")]
    Solve(solve::Args),
    /// Decide for each feasible row whether a two-intersection set exists, with no group given
    #[command(after_help = "Examples:\n  segre find --q 4 --k 6\n  \
        segre find --q 3 --k 8 --size 1230 --classes 5 --seconds 600 --db results.db")]
    Find(find::Args),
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
        after_help = "Examples:\n  segre submit --access-file access.json --q 4 --k 6 --group tau --size 390\n  \
        segre submit --access-file access.json --find --q 3 --k 8 --seconds 3600"
    )]
    Submit(cluster::SubmitArgs),
    /// Show the progress and the tables of jobs
    #[command(
        after_help = "Examples:\n  segre status --access-file access.json --watch\n  segre status --db results.db --catalogue"
    )]
    Status(status::Args),
    /// Hand out no more work of a job or a find, and collect the work in hand
    #[command(after_help = "Examples:\n  segre pause --access-file access.json 1\n  \
                            segre pause --access-file access.json --find --q 3 --k 8")]
    Pause(cluster::ControlArgs),
    /// Run a paused, cancelled, stopped or stuck job again, or a find
    #[command(after_help = "Example:\n  segre resume --access-file access.json 1")]
    Resume(cluster::ControlArgs),
    /// Stop a job or a find at once. What it has recorded stays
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
    /// Count the non-isomorphic graphs of the classes of two-weight codes
    #[command(after_help = "Example:\n  segre graphs --db results.db --graph code")]
    Graphs(export::GraphsArgs),
    /// Check a database, and list what was and was not checked
    #[command(after_help = "Example:\n  segre verify --db results.db --recount --rerun 0.1")]
    Verify(verify::Args),
    /// Write one self-contained HTML page of results
    #[command(after_help = "Example:\n  segre report --db results.db --output results.html")]
    Report(export::ReportArgs),
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  segre completions bash > ~/.local/share/bash-completion/completions/segre"
    )]
    Completions { shell: clap_complete::Shell },
}

pub fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(args) => return solve::run(&args),
        Command::Find(args) => return find::run(&args),
        Command::Inspect(args) => return codes::inspect(&args),
        Command::Equivalent(args) => return codes::equivalent(&args),
        Command::Verify(args) => return verify::run(&args),
        Command::Params(args) => params::run(&args)?,
        Command::Groups(args) => params::groups(&args)?,
        Command::Estimate(args) => estimate::run(&args)?,
        Command::Model(args) => model::run(&args)?,
        Command::Coordinator(args) => coordinator::run(&args)?,
        Command::Worker(args) => worker::run(&args)?,
        Command::Submit(args) => cluster::submit(&args)?,
        Command::Status(args) => status::run(&args)?,
        Command::Pause(args) => cluster::control(&args, Action::Pause)?,
        Command::Resume(args) => cluster::control(&args, Action::Resume)?,
        Command::Cancel(args) => cluster::control(&args, Action::Cancel)?,
        Command::Backup(args) => cluster::backup(&args)?,
        Command::Export(args) => export::run(&args)?,
        Command::Graphs(args) => export::graphs(&args)?,
        Command::Report(args) => export::report(&args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "segre", &mut script);
            output::print(String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Exit::Yes)
}
