//! Which part of a database a command reads.

use std::path::PathBuf;

use anyhow::Result;
use segre::{BigUint, Classification, Conditions, Database, Dimensions, Filter};

#[derive(Debug, Clone, clap::Args)]
pub struct DatabaseArgs {
    #[arg(long, value_name = "FILE", help = "The database")]
    pub db: PathBuf,
    /// Only this job. May be repeated
    #[arg(long = "job", value_name = "ID")]
    pub jobs: Vec<u64>,
}

#[derive(Debug, Clone, clap::Args)]
pub struct SelectionArgs {
    #[command(flatten)]
    database: DatabaseArgs,
    /// Only the space with this field, and the dimension --k
    #[arg(long, requires = "k")]
    q: Option<u32>,
    /// Only the space PG(k−1,q)
    #[arg(long, requires = "q")]
    k: Option<u32>,
    /// Only the finds and the jobs of projective two-weight codes, and no job with conditions
    #[arg(long)]
    two_weight: bool,
    /// Only sets of this size. May be repeated
    #[arg(long = "size", value_name = "N", num_args = 1.., value_delimiter = ',')]
    sizes: Vec<u32>,
    /// Only classes whose stabiliser has this order. May be repeated
    #[arg(long = "stabiliser", alias = "stabilizer", value_name = "ORDER")]
    stabilisers: Vec<BigUint>,
    /// Only classes whose stabiliser has at least this order
    #[arg(long, alias = "min-stabilizer", value_name = "ORDER")]
    min_stabiliser: Option<BigUint>,
}

impl SelectionArgs {
    pub fn open(&self) -> Result<Classification> {
        let mut filter = Filter::default();
        filter.jobs = self.database.jobs.clone();
        filter.space = self.q.zip(self.k).map(|(q, k)| Dimensions { q, k });
        filter.conditions = self.two_weight.then(Conditions::default);
        filter.sizes = self.sizes.clone();
        filter.stabilisers = self.stabilisers.clone();
        filter.min_stabiliser = self.min_stabiliser.clone();
        Ok(Database::open(&self.database.db)?.select(&filter)?)
    }
}
