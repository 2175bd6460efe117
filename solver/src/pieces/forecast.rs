//! Estimates of a size that is searched in pieces.
//!
//! The pieces are made in waves, as the real job would make them. A wave that there is no time to finish is thinned:
//! each piece that was examined then stands for several. The figures are unknown unless every wave was finished or
//! well sampled, and the last one ended in trees whose samples bound them.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use segre_geometry::Parameters;

use super::tunables::PIECE_SECONDS;
use super::{Piece, PieceKey, Pieces, Verdict};
use crate::{Estimate, Interval, PlanError, Planning, Watch};

/// A thinned wave bounds its cost only if this many of its pieces were examined. It is cut off at four times as many.
const LEAST_SAMPLE: usize = 16;

/// The share of the time left that one wave, or one piece, may take.
const SHARE_OF_A_WAVE: f64 = 0.5;

/// The costs of a wave's pieces have a long tail, and a thinned wave merges less than a whole one. On the benchmark's
/// jobs a thinned wave stays within this factor.
const DOUBT_OF_THINNING: f64 = 4.0;

/// Splitting and planning are timed by the clock, on a machine that may be busy with other things.
const DOUBT_OF_THE_CLOCK: f64 = 4.0;

/// What a solution costs the coordinator, for each point of the space.
const SECONDS_TO_CLASSIFY_A_POINT: f64 = 1e-6;

/// What a maximal arc may cost beyond that, for each pair of points. It is fitted to the benchmark's part `arcs`.
const SECONDS_TO_CLASSIFY_A_PAIR: f64 = 3e-7;

/// A piece of a wave, which stands for so many.
struct Member {
    piece: Piece,
    stands_for: f64,
}

#[derive(Default)]
struct Totals {
    nodes: Interval,
    seconds: Interval,
    /// Of the pieces. Each class is among them at least once.
    solutions: Interval,
    is_thinned: bool,
    is_unknown: bool,
}

impl Pieces {
    /// Estimates a size within the allowance. Its time includes splitting and planning, and it has no marks.
    pub fn estimate(&self, row: Parameters, planning: &Planning) -> Result<Estimate, PlanError> {
        let (start, outer) = (Instant::now(), planning.watch.clone());
        let allowance = planning.allowance;
        let watch = Watch::new(move || match outer.check() {
            Ok(()) if start.elapsed() < allowance => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let time_left = || allowance.saturating_sub(start.elapsed());
        let (mut totals, mut seen) = (Totals::default(), HashSet::new());
        let mut rng = ChaCha8Rng::seed_from_u64(planning.seed);
        let mut wave = vec![Member { piece: Piece::whole(row, self.atlas.orbits.count()), stands_for: 1.0 }];
        while !wave.is_empty() && !time_left().is_zero() {
            wave.shuffle(&mut rng);
            let piece_planning = Planning { watch: watch.clone(), ..planning.clone() };
            wave = self.examine_wave(&wave, time_left(), piece_planning, &mut seen, &mut totals)?;
        }
        planning.watch.check()?;
        totals.is_unknown |= !wave.is_empty();

        let points = f64::from(self.atlas.matrix().point_count());
        let classifying = totals.solutions.likely * SECONDS_TO_CLASSIFY_A_POINT * points;
        add(&mut totals.seconds, Interval::around(classifying, DOUBT_OF_THE_CLOCK), 1.0);
        let is_maximal_arc = self.atlas.orbits.space().k() == 3 && row.h1 == 0;
        if is_maximal_arc {
            totals.seconds.high += totals.solutions.high * SECONDS_TO_CLASSIFY_A_PAIR * points * points;
        }
        let widened = |Interval { low, likely, high }| {
            let doubt = if totals.is_thinned { DOUBT_OF_THINNING } else { 1.0 };
            Interval {
                low: low / doubt,
                likely,
                high: if totals.is_unknown { f64::INFINITY } else { high * doubt },
            }
        };
        // A class is met in many pieces, and samples do not tell in how many.
        let is_empty = totals.solutions.high == 0.0 && !totals.is_thinned && !totals.is_unknown;
        let nodes = widened(totals.nodes);
        let classes =
            Interval { low: 0.0, likely: 0.0, high: if is_empty { 0.0 } else { nodes.high.max(2.0) } };
        Ok(Estimate { nodes, core_seconds: widened(totals.seconds), classes, marks: Vec::new() })
    }

    /// Examines as much of a wave as there is time for, and returns the next.
    fn examine_wave(
        &self,
        wave: &[Member],
        time_left: Duration,
        mut planning: Planning,
        seen: &mut HashSet<PieceKey>,
        totals: &mut Totals,
    ) -> Result<Vec<Member>, PlanError> {
        let (start, budget) = (Instant::now(), time_left.mul_f64(SHARE_OF_A_WAVE));
        planning.allowance = budget / wave.len().min(LEAST_SAMPLE) as u32;
        // Sections merge heavily, so only a whole wave of them counts them rightly.
        let makes_sections = wave.iter().any(|member| member.piece.unfilled > 0);
        let (mut sample, mut next, mut examined) = (Totals::default(), Vec::new(), 0);
        for Member { piece, stands_for } in wave {
            let is_enough = start.elapsed() > budget || (!makes_sections && examined >= 4 * LEAST_SAMPLE);
            if is_enough && examined >= LEAST_SAMPLE {
                break;
            }
            let began = Instant::now();
            let verdict = match self.examine(piece, &planning) {
                Err(PlanError::Interrupted) => break,
                other => other?,
            };
            let seconds = began.elapsed().as_secs_f64() + PIECE_SECONDS;
            add(&mut sample.seconds, Interval::around(seconds, DOUBT_OF_THE_CLOCK), *stands_for);
            match verdict {
                Verdict::Split(split) => {
                    let new = split.children.into_iter().filter(|child| seen.insert(child.key.clone()));
                    next.extend(new.map(|child| Member { piece: child.piece, stands_for: *stands_for }));
                }
                Verdict::Search(ready) => {
                    let estimate = ready.planned.estimate;
                    add(&mut sample.nodes, estimate.nodes, *stands_for);
                    add(&mut sample.seconds, estimate.core_seconds, *stands_for);
                    add(&mut sample.solutions, estimate.classes, *stands_for);
                }
            }
            examined += 1;
        }

        let is_whole = examined == wave.len();
        let is_fair = is_whole || (examined >= LEAST_SAMPLE && !makes_sections);
        // An unfair sample counts only for itself, which keeps the lower bound true.
        let scale = if is_fair { wave.len() as f64 / examined as f64 } else { 1.0 };
        add(&mut totals.nodes, sample.nodes, scale);
        add(&mut totals.seconds, sample.seconds, scale);
        add(&mut totals.solutions, sample.solutions, scale);
        totals.is_thinned |= !is_whole;
        totals.is_unknown |= !is_fair;
        next.iter_mut().for_each(|member| member.stands_for *= scale);
        Ok(next)
    }
}

fn add(sum: &mut Interval, term: Interval, times: f64) {
    sum.low += times * term.low;
    sum.likely += times * term.likely;
    sum.high += times * term.high;
}
