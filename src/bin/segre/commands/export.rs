//! `segre export`, `segre graphs` and `segre report`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use segre::{Control, Database, ExportOptions};

use crate::args::{DatabaseArgs, Graph, SelectionArgs};
use crate::meter::Meter;
use crate::output::{self, Destination};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// JSON Lines: one object for each class
    #[value(alias = "json")]
    Jsonl,
    /// One row for each class
    Csv,
    /// Plain generator matrices
    #[value(alias = "matrices", alias = "plain")]
    Matrix,
    /// A list `codes` of records, for GAP's Read
    Gap,
    /// The same for Magma
    Magma,
    /// The same for Sage
    Sage,
    /// One graph in each line, for nauty
    Graph6,
    /// Each set as points (a, b) of the Segre variety
    Segre,
    /// A table for each job and each find
    Latex,
    /// A long table with a row for each class
    LatexSets,
    /// JSON Lines: the groups that `segre find` has searched to the end, and their rows with no set
    Groups,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[arg(long, value_enum, help = "The format")]
    format: Format,
    /// Which graph, for graph6
    #[arg(long, value_enum, default_value_t = Graph::Point)]
    graph: Graph,
    /// Follow each class with its complement, unless that is among the classes
    #[arg(long)]
    complements: bool,
    /// Write the dual of each set in its place: the hyperplanes that meet it in h2 points
    #[arg(long, alias = "dual")]
    duals: bool,
    /// Write the field reduction of each set in its place, over the subfield of this order
    #[arg(long, value_name = "Q")]
    reduce_to: Option<u64>,
    /// The name of the list, for gap, magma and sage. The default hides Sage's own `codes` [default: codes]
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Write here, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl From<Format> for segre::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Jsonl => Self::Jsonl,
            Format::Csv => Self::Csv,
            Format::Matrix => Self::Matrix,
            Format::Gap => Self::Gap,
            Format::Magma => Self::Magma,
            Format::Sage => Self::Sage,
            Format::Graph6 => Self::Graph6,
            Format::Segre => Self::Segre,
            Format::Latex => Self::Latex,
            Format::LatexSets => Self::LatexSets,
            Format::Groups => Self::Groups,
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let selected = args.selection.open()?;
    let mut options = ExportOptions::new(args.format.into());
    options.graph = args.graph.kind();
    options.complements = args.complements;
    (options.duals, options.reduce_to) = (args.duals, args.reduce_to);
    options.variable = args.variable.clone();
    let mut out = Destination::open(args.output.as_deref())?;
    for caveat in selected.caveats() {
        output::note(caveat);
    }
    selected.export(&options, &mut out, &Control::new())?;
    out.finish()
}

#[derive(Debug, clap::Args)]
pub struct GraphsArgs {
    #[command(flatten)]
    selection: SelectionArgs,
    /// Which graph of each class
    #[arg(long, value_enum, default_value_t = Graph::Point)]
    graph: Graph,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn graphs(args: &GraphsArgs) -> Result<()> {
    let selected = args.selection.open()?;
    let meter = Meter::start("computing invariants");
    let census = selected.graphs(args.graph.kind(), &meter.control())?;
    drop(meter);
    output::print(if args.json { census.to_json() } else { census.to_string() })
}

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    #[command(flatten)]
    database: DatabaseArgs,
    /// The page
    #[arg(long, value_name = "FILE.html")]
    output: PathBuf,
}

pub fn report(args: &ReportArgs) -> Result<()> {
    let database = Database::open(&args.database.db)?;
    let mut out = Destination::open(Some(&args.output))?;
    out.write_all(database.report(&args.database.jobs)?.as_bytes())?;
    out.finish()
}
