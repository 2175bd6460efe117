//! Estimates of a search by lifts (Knuth, 1975).
//!
//! The lifts of each dimension are made in a random order, for as long as there is time. Each that was made then stands for
//! its share of those that were not, and so do the lifts that it leads to.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::lifter::{Lifted, Lifter};
use super::projections::Projections;
use super::tree::Stop;
use crate::time_model::classifying_seconds;
use crate::{Estimate, Interval, PlanError, Watch};

/// A dimension that was thinned bounds its cost only if this many of its lifts were made.
const LEAST_SAMPLE: usize = 12;

/// A long lift is stopped at this many solutions, or after this share of its dimension's time, and the planner's samples
/// tell how much of it was left.
const SOLUTIONS_OF_A_LIFT: usize = 100;
const SHARE_OF_A_LIFT: f64 = 0.1;

/// The time is by the clock, on a machine that may be busy. Each dimension that was thinned widens every range further,
/// since the costs of lifts have a long tail. Both factors were set by hand, and not fitted to measurements.
const DOUBT_OF_THE_CLOCK: f64 = 3.0;
const DOUBT_OF_THINNING: f64 = 2.5;

impl Lifter<'_> {
    /// Estimates the lifts of a stack, and all that they lead to, in about so much time.
    pub fn estimate(mut self, mut first: Projections, time: Duration) -> Result<Estimate, PlanError> {
        let (start, mut rng) = (Instant::now(), ChaCha8Rng::seed_from_u64(self.salt));
        let mut wave: Vec<_> = std::iter::from_fn(|| first.pop()).map(|lift| (lift, 1.0)).collect();
        let (mut nodes, mut seconds, mut codes, mut doubt, mut is_known) = (0.0, 0.0, 0.0, 1.0, true);
        for dimensions_left in (1..=self.spaces.k()).rev() {
            let (began, budget) =
                (Instant::now(), time.saturating_sub(start.elapsed()) / dimensions_left as u32);
            self.allowance = SHARE_OF_A_LIFT * budget.as_secs_f64();
            wave.shuffle(&mut rng);
            let (mut made, mut next, mut sums, mut is_cut) = (0, Vec::new(), [0.0; 3], false);
            for (lift, stands_for) in &wave {
                if made > 0 && began.elapsed() > budget {
                    break;
                }
                let (lift_began, step) =
                    (Instant::now(), Watch::default().hurried_after(2.0 * self.allowance));
                let (mut found, mut children) = (Lifted::default(), Projections::none(self.salt));
                let undone = self.lift(
                    lift,
                    Stop { step: &step, solutions: SOLUTIONS_OF_A_LIFT, bytes: 0 },
                    &mut found,
                    &mut children,
                )?;
                let of_tree = undone.nodes.filter(|_| !undone.rest.is_empty());
                is_known &= of_tree.is_none_or(Interval::is_known);
                is_cut |= of_tree.is_some();
                let times =
                    stands_for * of_tree.map_or(1.0, |tree| (tree.likely / found.nodes as f64).max(1.0));
                let terms =
                    [found.nodes as f64, lift_began.elapsed().as_secs_f64(), found.codes.len() as f64];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += times * term);
                next.extend(std::iter::from_fn(|| children.pop()).map(|child| (child, times)));
                made += 1;
            }
            let is_thinned = made < wave.len();
            // A sample that has died out says nothing of the dimensions above it.
            is_known &= !is_thinned || (made >= LEAST_SAMPLE && (dimensions_left == 1 || !next.is_empty()));
            doubt *= if is_thinned || is_cut { DOUBT_OF_THINNING } else { 1.0 };
            let scale = wave.len() as f64 / made.max(1) as f64;
            (nodes, seconds, codes) =
                (nodes + scale * sums[0], seconds + scale * sums[1], codes + scale * sums[2]);
            wave = next.into_iter().map(|(lift, times)| (lift, times * scale)).collect();
        }

        seconds += codes * classifying_seconds(self.spaces.of_dimension(self.spaces.k()).point_count());
        let range = |likely: f64, doubt: f64, is_known: bool| {
            let interval = Interval::around(likely, doubt);
            Interval { high: if is_known { interval.high } else { f64::INFINITY }, ..interval }
        };
        // A class may be found twice, and a thinned sample may miss them all.
        let classes = range(codes, 2.0 * doubt, is_known && (codes > 0.0 || doubt == 1.0));
        let (nodes, core_seconds) =
            (range(nodes, 2.0 * doubt, is_known), range(seconds, DOUBT_OF_THE_CLOCK * doubt, is_known));
        Ok(Estimate { nodes, core_seconds, classes, marks: Vec::new() })
    }
}
