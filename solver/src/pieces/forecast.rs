//! Estimates of a size that is searched by its decisions.
//!
//! Its pieces are made in *waves*, one generation after another, as the real job would make them. A wave that there is no
//! time to finish is thinned: each piece that was examined then stands for several. The figures are unknown unless every
//! wave was finished or well sampled, and the last one ended in trees whose samples bound them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::examine::Examined;
use super::examiner::Planning;
use super::graph::{Visited, walk};
use super::job::Pieces;
use super::piece::Piece;
use super::tunables::PIECE_SECONDS;
use crate::time_model::classifying_seconds;
use crate::{Estimate, Interval, PlanError, Watch};

/// A thinned wave bounds its cost only if this many of its pieces were examined. It is cut off at four times as many.
const LEAST_SAMPLE: usize = 16;

/// The share of the time left that one wave, or one piece, may take.
const SHARE_OF_A_WAVE: f64 = 0.5;

/// The costs of a wave's pieces have a long tail, and a thinned wave merges less than a whole one. On the benchmark's
/// jobs a thinned wave stays within this factor.
const DOUBT_OF_THINNING: f64 = 4.0;

/// Splitting and planning are timed by the clock, on a machine that may be busy with other things.
const DOUBT_OF_THE_CLOCK: f64 = 4.0;

/// The quickest canonical forms take so many times less than the model says.
const QUICKEST_FORMS: f64 = 20.0;

/// What a maximal arc may cost beyond the model, for each pair of points. It is fitted to the benchmark's part `arcs`.
const SECONDS_TO_CLASSIFY_A_PAIR: f64 = 3e-7;

/// How long a piece in hand may overrun the allowance before it is dropped. It lets a root make its first basis and sample.
const GRACE: Duration = Duration::from_secs(2);

/// Where only the root's own tree could be estimated, its pieces may be this many times cheaper. For `tau` they gain 2.
const MOST_GAIN_OF_PIECES: f64 = 5.0;

#[derive(Default)]
struct Totals {
    nodes: Interval,
    seconds: Interval,
    /// Of the pieces. Each class is among them at least once.
    solutions: Interval,
}

struct Forecast<'a> {
    pieces: &'a Pieces,
    /// Its watch ends the piece in hand when the allowance and the grace are over.
    planning: Planning,
    start: Instant,
    rng: ChaCha8Rng,
    totals: Totals,
    /// How many pieces each of the present wave stands for.
    stands_for: f64,
    is_thinned: bool,
    is_unknown: bool,
    /// The root's own tree, whether or not the root was split.
    root_tree: Option<Estimate>,
    waves: usize,
}

impl Pieces {
    pub(super) fn estimate_sections(&self, root: &Piece, planning: &Planning) -> Result<Estimate, PlanError> {
        let (start, outer, limit) = (
            Instant::now(),
            planning.watch.clone(),
            planning.allowance.saturating_add(GRACE.min(planning.step)),
        );
        let watch = Watch::new(move || match outer.check() {
            Ok(()) if start.elapsed() < limit => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let mut forecast = Forecast {
            pieces: self,
            planning: Planning { watch, step: Duration::MAX, ..planning.clone() },
            start,
            rng: ChaCha8Rng::seed_from_u64(planning.seed),
            totals: Totals::default(),
            stands_for: 1.0,
            is_thinned: false,
            is_unknown: false,
            root_tree: None,
            waves: 0,
        };
        walk(root.clone(), usize::MAX, |wave| forecast.examine_wave(&wave))?;
        planning.watch.check()?;
        Ok(forecast.estimate(root))
    }
}

impl Forecast<'_> {
    /// Examines as much of a wave as there is time for.
    fn examine_wave(&mut self, wave: &[Piece]) -> Result<Vec<Visited>, PlanError> {
        let (start, time_left) =
            (Instant::now(), self.planning.allowance.saturating_sub(self.start.elapsed()));
        let budget = time_left.mul_f64(SHARE_OF_A_WAVE);
        let planning =
            Planning { allowance: budget / wave.len().min(LEAST_SAMPLE) as u32, ..self.planning.clone() };
        // Sections merge heavily, so only a whole wave of them counts them rightly.
        let makes_sections = wave.iter().any(|piece| piece.unfilled > 0);
        let mut order: Vec<_> = (0..wave.len()).collect();
        order.shuffle(&mut self.rng);

        let (mut sample, mut examined) = (Totals::default(), 0);
        let mut visits: Vec<_> = wave.iter().map(|_| Visited::PassedOver).collect();
        for place in order {
            let is_enough = start.elapsed() > budget || (!makes_sections && examined >= 4 * LEAST_SAMPLE);
            if (is_enough && examined >= LEAST_SAMPLE) || (self.waves > 0 && start.elapsed() >= time_left) {
                break;
            }
            let began = Instant::now();
            let outcome = match self.pieces.examine_by_sections(&wave[place], &planning) {
                Err(PlanError::Interrupted) => break,
                other => other?,
            };
            add(
                &mut sample.seconds,
                Interval::around(began.elapsed().as_secs_f64() + PIECE_SECONDS, DOUBT_OF_THE_CLOCK),
                1.0,
            );
            let own_tree = match outcome {
                Examined::Split(split) => {
                    visits[place] = Visited::Split(split.children, split.found.mass);
                    split.unsplit.map(|estimate| *estimate)
                }
                Examined::Search(tree) => {
                    let estimate = tree.planned.estimate;
                    sample.add(
                        &Totals {
                            nodes: estimate.nodes,
                            seconds: estimate.core_seconds,
                            solutions: estimate.classes,
                        },
                        1.0,
                    );
                    Some(estimate)
                }
            };
            if self.waves == 0 {
                self.root_tree = own_tree;
            }
            examined += 1;
        }

        let is_whole = examined == wave.len();
        let is_fair = is_whole || (examined >= LEAST_SAMPLE && !makes_sections);
        // An unfair sample counts only for itself, which keeps the lower bound true.
        self.stands_for *= if is_fair { wave.len() as f64 / examined as f64 } else { 1.0 };
        self.totals.add(&sample, self.stands_for);
        self.is_thinned |= !is_whole;
        self.is_unknown |= !is_fair;
        self.waves += 1;
        Ok(visits)
    }

    fn estimate(self, root: &Piece) -> Estimate {
        let Totals { nodes, mut seconds, solutions } = self.totals;
        let points = f64::from(self.pieces.matrix().point_count());
        let classifying =
            Interval::around(solutions.likely * classifying_seconds(points as usize), DOUBT_OF_THE_CLOCK);
        add(&mut seconds, Interval { low: classifying.low / QUICKEST_FORMS, ..classifying }, 1.0);
        let is_maximal_arc =
            self.pieces.orbits.space().k() == 3 && root.code_type.is_two_weight() && root.row.h1 == 0;
        if is_maximal_arc {
            seconds.high += solutions.high * SECONDS_TO_CLASSIFY_A_PAIR * points * points;
        }
        let widened = |Interval { low, likely, high }| {
            let doubt = if self.is_thinned { DOUBT_OF_THINNING } else { 1.0 };
            Interval {
                low: low / doubt,
                likely,
                high: if self.is_unknown { f64::INFINITY } else { high * doubt },
            }
        };
        let (nodes, core_seconds, marks) = (widened(nodes), widened(seconds), Vec::new());
        let lowered = |interval: Interval| Interval { low: interval.low / MOST_GAIN_OF_PIECES, ..interval };
        match self.root_tree {
            Some(tree) if self.waves == 1 => Estimate { nodes, core_seconds, classes: tree.classes, marks },
            // A root is split only if that promises to be cheaper than its own tree.
            Some(tree) if tree.core_seconds.is_known() && !core_seconds.is_known() => Estimate {
                nodes: lowered(tree.nodes),
                core_seconds: lowered(tree.core_seconds),
                classes: tree.classes,
                marks,
            },
            _ => {
                // A class is met in many pieces, and samples do not tell in how many.
                let is_empty = solutions.high == 0.0 && !self.is_thinned;
                let classes = Interval {
                    low: 0.0,
                    likely: 0.0,
                    high: if is_empty { 0.0 } else { nodes.high.max(2.0) },
                };
                Estimate { nodes, core_seconds, classes, marks }
            }
        }
    }
}

impl Totals {
    fn add(&mut self, other: &Self, times: f64) {
        add(&mut self.nodes, other.nodes, times);
        add(&mut self.seconds, other.seconds, times);
        add(&mut self.solutions, other.solutions, times);
    }
}

fn add(sum: &mut Interval, term: Interval, times: f64) {
    sum.low += times * term.low;
    sum.likely += times * term.likely;
    sum.high += times * term.high;
}
