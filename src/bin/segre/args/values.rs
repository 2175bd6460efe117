//! Small flags and values that several commands take.

use std::time::Duration;

use clap::ValueEnum;
use segre::GraphKind;

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct ThreadArgs {
    /// Threads for heavy work [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn count(self) -> Option<usize> {
        self.threads.map(usize::from)
    }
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
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "give a number of seconds, from 0.001 to 1e9".to_owned())
}
