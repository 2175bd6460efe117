//! `segre export`, `segre graphs` and `segre report`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use segre::{Control, Database, ExportOptions, Format};

use crate::args::{DatabaseArgs, Graph, SelectionArgs, ThreadArgs};
use crate::meter::Meter;
use crate::output::{self, Destination};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[arg(long, value_parser = format_parser(), help = "The format")]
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
    #[command(flatten)]
    threads: ThreadArgs,
    /// Write here, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let value = |format: &Format| {
        PossibleValue::new(format.names()[0]).aliases(&format.names()[1..]).help(format.description())
    };
    PossibleValuesParser::new(Format::ALL.iter().map(value)).try_map(|name| name.parse())
}

pub fn run(args: &Args) -> Result<()> {
    let selected = args.selection.open()?;
    let mut options = ExportOptions::new(args.format);
    options.graph = args.graph.kind();
    options.complements = args.complements;
    (options.duals, options.reduce_to) = (args.duals, args.reduce_to);
    options.threads = args.threads.count();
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
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn graphs(args: &GraphsArgs) -> Result<()> {
    let selected = args.selection.open()?;
    let meter = Meter::start("computing invariants");
    let census = selected.graphs_with_threads(args.graph.kind(), args.threads.count(), &meter.control())?;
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
