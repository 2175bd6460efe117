//! Making plans. With the same kernels and seed, a problem gets the same plans: time is modelled, not measured.
//! The clock has a say only when planning would outlast its allowance.
//!
//! A plan is a *layout* and a *tuning*. The layout is a list of orbits for the inclusion levels (`candidates`), over a
//! reduced basis (`layout`). A `race` tries one change after another (`moves`), and keeps those that samples of the tree
//! show to be gains. All its numbers are in `tunables`.

mod candidates;
mod estimate;
mod layout;
mod moves;
mod race;
mod single;
mod trial;
pub(crate) mod tunables;
mod workshop;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub(crate) use candidates::Flag;
pub use estimate::{Estimate, Interval};
use race::Race;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{OrbitMatrix, Parameters, Symmetry};
pub(crate) use single::Planner;
pub use trial::{Trial, Tried};
use tunables::BEFORE_GIVING_UP;
pub use tunables::PLANNING_ALLOWANCE;
use workshop::Workshop;

use crate::lattice::Coset;
use crate::plan::whole_system;
use crate::symmetry::Chain;
use crate::{Plan, PlanError, Tuning, Watch};

/// A plan, and what to expect of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Planned {
    /// The tree.
    pub plan: Plan,
    /// What samples of it say.
    pub estimate: Estimate,
}

/// How to plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planning {
    /// About the most time that one call may take. A first basis is made however long that takes.
    pub allowance: Duration,
    /// Another seed gives other trees, with the same solutions.
    pub seed: u64,
    /// It may stop the work.
    pub watch: Watch,
    /// A row whose search would take more modelled seconds than this gets only an estimate.
    pub(crate) longest_search: f64,
}

impl Planning {
    /// With seed 0, and nobody watching.
    pub fn within(allowance: Duration) -> Self {
        Self { allowance, seed: 0, watch: Watch::default(), longest_search: f64::INFINITY }
    }

    /// Plans each row as one tree. A row gets planning in proportion to its search. The plans come in order of their rows.
    pub fn plan(
        &self,
        matrix: &OrbitMatrix,
        symmetry: &Symmetry,
        rows: &[Parameters],
    ) -> Result<Vec<Planned>, PlanError> {
        let (start, mut rng) = (Instant::now(), ChaCha8Rng::seed_from_u64(self.seed));
        let h = Rc::new(Chain::new(matrix.orbit_count(), &symmetry.generators));
        let (mut planned, mut candidates, mut modelled) = (Vec::new(), None, 0.0);
        for modulus in rows.iter().map(|row| row.difference()).collect::<BTreeSet<_>>() {
            let mut shared: Option<Workshop> = None;
            // The sizes nearest half the space have the largest trees. The others profit from their planning.
            let mut sharing: Vec<_> =
                rows.iter().copied().filter(|row| row.difference() == modulus).collect();
            sharing.sort_by_key(|row| (2 * row.n).abs_diff(matrix.point_count()));
            for row in sharing {
                // What one row leaves unspent goes to those after it.
                let share_of =
                    |spent: f64| (self.allowance.as_secs_f64() - spent) / (rows.len() - planned.len()) as f64;
                let (allowance, watch) =
                    (share_of(modelled), self.watch.hurried_after(share_of(start.elapsed().as_secs_f64())));
                let system = Rc::new(whole_system(matrix, row)?);
                let Coset { basis, point } = Coset::new(&system, &watch)?;
                let Some(point) = point else {
                    let (order, basis) =
                        ((0..matrix.orbit_count() as u16).collect(), layout::narrowed(&basis.vectors));
                    let plan = Plan {
                        parameters: row,
                        order,
                        inclusion_levels: 0,
                        basis,
                        origin: None,
                        tuning: Tuning::default(),
                    };
                    planned.push(Planned { plan, estimate: Estimate::default() });
                    continue;
                };
                if basis.rank() == 0 {
                    planned.push(single::without_levels(&system, row, Some(point)));
                    continue;
                }
                let workshop = match &mut shared {
                    Some(workshop) => workshop,
                    None => shared.insert(Workshop::new(basis, h.clone())?),
                };
                workshop.candidates = candidates.take();
                let mut race = Race::new(system, row, point, ChaCha8Rng::from_rng(&mut rng), watch);
                let champion = race.open(workshop)?;
                let at_first =
                    if self.longest_search.is_finite() { allowance.min(BEFORE_GIVING_UP) } else { allowance };
                let champion = race.improve(champion, workshop, at_first)?;
                let is_too_long = champion.seconds() > self.longest_search;
                let allowance = if is_too_long { at_first } else { allowance };
                let champion = race.improve(champion, workshop, allowance)?;
                workshop.favour(&champion.layout);
                let Planned { plan, estimate } = race.finish(champion, allowance)?;
                planned.push(Planned { plan: if is_too_long { Plan::empty(row) } else { plan }, estimate });
                candidates = workshop.candidates.take();
                modelled += race.spent;
            }
        }
        planned.sort_by_key(|planned| planned.plan.parameters);
        Ok(planned)
    }
}

/// Plans each row as one tree, in about `allowance` at most. It is [`Planning::plan`] with seed 0.
pub fn plan(
    matrix: &OrbitMatrix,
    symmetry: &Symmetry,
    rows: &[Parameters],
    allowance: Duration,
) -> Result<Vec<Planned>, PlanError> {
    Planning::within(allowance).plan(matrix, symmetry, rows)
}
