//! CONDITIONS: what is asked of the weights of a code.

use anyhow::{Result, ensure};
use segre::{Conditions, Multiplicity, NumberList};

const IDS: [&str; 5] = ["weights", "intersections", "distance", "divisor", "multiplicity"];

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Conditions (all must hold; with none, projective two-weight codes)")]
pub struct ConditionArgs {
    /// Every nonzero word has one of these weights, as in 8,12,16 or 10-14,20
    #[arg(long, value_name = "LIST")]
    weights: Option<NumberList>,
    /// Every hyperplane holds one of these numbers of points, as in 0-3
    #[arg(long, value_name = "LIST")]
    intersections: Option<NumberList>,
    /// Every nonzero word has at least this weight
    #[arg(long, value_name = "D")]
    distance: Option<u32>,
    /// Every weight is a multiple of this
    #[arg(long, value_name = "Δ")]
    divisor: Option<u32>,
    /// How often a column may occur, up to scalars: a number, or any [default: 1, which is projective]
    #[arg(long, value_name = "M|any")]
    multiplicity: Option<Multiplicity>,
}

impl ConditionArgs {
    pub fn conditions(&self) -> Conditions {
        let mut conditions = Conditions::default();
        (conditions.weights, conditions.intersections) = (self.weights.clone(), self.intersections.clone());
        (conditions.distance, conditions.divisor) = (self.distance, self.divisor);
        conditions.multiplicity = self.multiplicity.unwrap_or_default();
        conditions
    }

    pub fn is_given(&self) -> bool {
        self.conditions() != Conditions::default()
    }

    /// For a command that takes these flags only to say that it cannot follow them.
    pub fn hide(arg: clap::Arg) -> clap::Arg {
        if IDS.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg }
    }

    pub fn refuse_for_find(&self) -> Result<()> {
        ensure!(
            !self.is_given(),
            "a find looks only for projective two-weight codes, and takes no --{}. \
             To find one code with other conditions, use `segre solve --stop-after 1`",
            IDS.join(", --")
        );
        Ok(())
    }
}
