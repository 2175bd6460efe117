//! `segre model`.

use std::path::PathBuf;

use anyhow::Result;
use segre::Model;

use crate::args::ProblemArgs;
use crate::output::Destination;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// CPLEX LP, for Gurobi, HiGHS, GLPK and others. With several sizes, the solver chooses one
    Lp,
    /// For sd2. It takes one size
    #[value(alias = "sd2")]
    Solvediophant,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    #[arg(long, value_enum, default_value_t = Format::Lp, help = "The format")]
    format: Format,
    /// Only this smaller intersection number, for a size that has several types
    #[arg(long, value_name = "H")]
    h1: Option<u32>,
    /// Require the first orbit. H must be transitive on orbits: then no class is lost, and n/v of the sets remain
    #[arg(long)]
    include_first_orbit: bool,
    /// Write here, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let mut model = Model::new(&args.problem.problem()?, args.h1)?;
    if args.include_first_orbit {
        model.include_first_orbit()?;
    }
    let mut out = Destination::open(args.output.as_deref())?;
    match args.format {
        Format::Lp => model.write_lp(&mut out)?,
        Format::Solvediophant => model.write_solvediophant(&mut out)?,
    }
    out.finish()
}
