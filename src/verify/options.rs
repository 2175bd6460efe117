//! What a verification is asked to do.

use crate::error::{Error, Result};

/// What to check, besides all that is quick.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// If any, only these jobs.
    pub jobs: Vec<u64>,
    /// Whether to count the sets with the second solver.
    pub recount: bool,
    /// Which subproblems to search again, in f64.
    pub rerun: Option<Rerun>,
    /// How much of each complete size to search again from the start, with other plans and in another basis.
    pub replan: Option<Rerun>,
    /// With `None`, one for each core.
    pub threads: Option<usize>,
}

impl VerifyOptions {
    /// Whether every complete size is searched again from the start, and in full.
    pub(super) fn replans_every_search(&self) -> bool {
        self.replan.is_some_and(|again| again.share == 1.0)
    }

    /// Whether every complete search by trees is repeated in full.
    pub(super) fn repeats_every_search(&self) -> bool {
        [self.rerun, self.replan].into_iter().flatten().any(|again| again.share == 1.0)
    }
}

/// A random share of a search.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Rerun {
    pub(super) share: f64,
    pub(super) seed: u32,
}

impl Rerun {
    /// The share must be above 0, and at most 1. Without a seed, a random one chooses it.
    pub fn new(share: f64, seed: Option<u32>) -> Result<Self> {
        if !(share > 0.0 && share <= 1.0) {
            return Err(Error::Invalid(format!(
                "the share to search again must be above 0 and at most 1, not {share}"
            )));
        }
        Ok(Self { share, seed: seed.unwrap_or_else(rand::random) })
    }
}
