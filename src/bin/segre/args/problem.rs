//! PROBLEM: from flags to a checked problem.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use segre::{ClassifyOptions, Group};
use segre_geometry::{Collineation, Prescribed, Problem, Sizes, Space};

use super::conditions::ConditionArgs;
use super::input::NotationArgs;
use super::values::parse_seconds;

const GROUPS: &str = "trivial, singer:M, tau, frobenius:R, prime:P, or a file of generators";

#[derive(Debug, Clone, clap::Args)]
pub struct SpaceArgs {
    /// The order of the field
    #[arg(long)]
    pub q: u64,
    /// The dimension of the code: the space is PG(k−1,q)
    #[arg(long)]
    pub k: u64,
}

impl SpaceArgs {
    pub fn space(&self) -> Result<Space> {
        Ok(Space::new(self.q, self.k)?)
    }
}

#[derive(Debug, Clone, clap::Args)]
pub struct SizeArgs {
    /// Only sets of this size, which is the length n. It may be above half the space. May be repeated
    #[arg(long = "size", value_name = "N", num_args = 1.., value_delimiter = ',', conflicts_with = "max_size")]
    sizes: Vec<u64>,
    /// No set larger than this
    #[arg(long, value_name = "N")]
    max_size: Option<u64>,
}

impl SizeArgs {
    pub fn sizes(&self) -> Sizes {
        match self.max_size {
            Some(most) => Sizes::UpTo(most),
            None if self.sizes.is_empty() => Sizes::All,
            None => Sizes::Only(self.sizes.clone()),
        }
    }
}

/// The first two are required, but by `segre coordinator`, which may go without a problem.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemArgs {
    /// The order of the field
    #[arg(long, required = true)]
    q: Option<u64>,
    /// The dimension of the code: the space is PG(k−1,q)
    #[arg(long, required = true)]
    k: Option<u64>,
    /// trivial, singer:M, tau, frobenius:R, prime:P, or a file of generators (- is standard input). Several are joined [default: trivial]
    #[arg(long = "group", value_name = "G")]
    groups: Vec<OsString>,
    #[command(flatten)]
    size: SizeArgs,
    #[command(flatten)]
    notation: NotationArgs,
    #[command(flatten)]
    pub conditions: ConditionArgs,
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct JobArgs {
    /// Stop a job when it has this many classes. It is then never shown as complete
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    stop_after: Option<u64>,
    /// About the most time for planning each piece of a new job. It is worth raising for jobs of days [default: 40]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    planning_seconds: Option<Duration>,
}

impl JobArgs {
    pub fn is_given(self) -> bool {
        self.stop_after.is_some() || self.planning_seconds.is_some()
    }

    pub fn options(self) -> ClassifyOptions {
        let mut options = ClassifyOptions::default();
        options.stop_after = self.stop_after;
        options.planning_time = self.planning_seconds;
        options
    }
}

impl ProblemArgs {
    pub fn is_given(&self) -> bool {
        self.q.or(self.k).is_some()
            || self.has_group()
            || self.sizes() != Sizes::All
            || self.notation.is_given()
            || self.conditions.is_given()
    }

    pub fn has_group(&self) -> bool {
        !self.groups.is_empty()
    }

    pub fn space(&self) -> Result<Space> {
        let (q, k) = self.q.zip(self.k).context("a problem needs --q and --k")?;
        Ok(self.conditions.conditions().space(q, k)?)
    }

    pub fn sizes(&self) -> Sizes {
        self.size.sizes()
    }

    pub fn problem(&self) -> Result<segre::Problem> {
        let space = Arc::new(self.space()?);
        let names: Vec<_> = self.groups.iter().map(|group| group.to_string_lossy()).collect();
        let prescribed = match names.iter().find_map(|name| prime_of(name)) {
            Some(_) if names.len() > 1 => bail!("--group prime:P cannot be joined with another --group"),
            Some(prime) => Prescribed::PrimeOrder(prime?),
            None if names.is_empty() => {
                Prescribed::Group { label: Group::Trivial.to_string(), generators: Vec::new() }
            }
            None => {
                let generators = self.groups.iter().map(|group| self.generators(Path::new(group), &space));
                Prescribed::Group {
                    label: names.join(" + "),
                    generators: generators.collect::<Result<Vec<_>>>()?.concat(),
                }
            }
        };
        let problem = segre::Problem::from(Problem { space, prescribed, sizes: self.sizes() });
        Ok(problem.with_conditions(self.conditions.conditions()))
    }

    fn generators(&self, group: &Path, space: &Space) -> Result<Vec<Collineation>> {
        let name = group.to_string_lossy();
        match named(&name) {
            Some(group) => group?.generators(space).with_context(|| format!("--group {name}")),
            None if name == "-" || group.exists() => self.notation.group(group, space),
            None => bail!("--group {name}: there is no such file, and no group has that name. Give {GROUPS}"),
        }
    }
}

fn named(name: &str) -> Option<Result<Group>> {
    Some(Group::named(name)?.map_err(|error| anyhow!("--group {error}")))
}

/// The P of `prime:P`.
pub fn prime_of(name: &str) -> Option<Result<u64>> {
    match named(name)? {
        Ok(Group::PrimeOrder(prime)) => Some(Ok(prime)),
        Err(error) if name.starts_with("prime:") => Some(Err(error)),
        _ => None,
    }
}
