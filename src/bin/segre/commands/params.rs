//! `segre params` and `segre groups`: what there is to search.

use anyhow::{Context, Result};
use segre::{FeasibleRows, PrimeSubgroups};

use crate::args::{ConditionArgs, ProblemArgs, SpaceArgs, prime_of};
use crate::output;

#[derive(Debug, clap::Args)]
#[command(mut_args(ConditionArgs::hide))]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let rows = if args.problem.has_group() || args.problem.conditions.is_given() {
        FeasibleRows::of_problem(&args.problem.problem()?)?
    } else {
        FeasibleRows::of_space(&args.problem.space()?, &args.problem.sizes())?
    };
    output::print(if args.json { rows.to_json() } else { rows.to_string() })
}

#[derive(Debug, clap::Args)]
pub struct GroupsArgs {
    #[command(flatten)]
    space: SpaceArgs,
    /// Only subgroups of this order [default: every prime that divides the order of PΓL(k,q)]
    #[arg(long, value_name = "P")]
    prime: Option<u64>,
    /// The same as --prime P
    #[arg(long, value_name = "prime:P", conflicts_with = "prime")]
    group: Option<String>,
    /// Print JSON, with a generator of each subgroup
    #[arg(long)]
    json: bool,
}

pub fn groups(args: &GroupsArgs) -> Result<()> {
    let space = args.space.space()?;
    let named = args
        .group
        .as_ref()
        .map(|group| prime_of(group).context("--group must be prime:P here")?)
        .transpose()?;
    let subgroups = PrimeSubgroups::new(&space, args.prime.or(named))?;
    output::print(if args.json { subgroups.to_json() } else { subgroups.to_string() })
}
