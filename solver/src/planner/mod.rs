//! Making plans. With the same kernels, a problem always gets the same plans: the seed is fixed, and time is
//! modelled, not measured.

mod candidates;
mod estimate;
mod layout;
mod race;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use candidates::{Candidate, candidates};
pub use estimate::{Estimate, Interval};
use layout::{Layout, Reduction};
use race::{Race, least_width};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{OrbitMatrix, Parameters, Symmetry};

use crate::lattice::{Basis, Lattice};
use crate::symmetry::Chain;
use crate::{Plan, PlanError};

/// What planning one job may take, unless the user says otherwise.
pub const PLANNING_ALLOWANCE: Duration = Duration::from_secs(40);

const FIRST_REDUCTION: Reduction = Reduction { block_size: 30, tours: 2 };

/// A plan, and what to expect of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Planned {
    pub plan: Plan,
    pub estimate: Estimate,
}

/// Plans each row. A row gets planning in proportion to its search, and all together about `allowance` at most.
pub fn plan(
    matrix: &OrbitMatrix,
    symmetry: &Symmetry,
    rows: &[Parameters],
    allowance: Duration,
) -> Result<Vec<Planned>, PlanError> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let h = Chain::new(matrix.orbit_count(), &symmetry.generators);
    let candidates = candidates(matrix, &h, 4 * matrix.orbit_count(), &mut rng);
    let mut planned = Vec::new();
    for modulus in rows.iter().map(|row| row.difference()).collect::<BTreeSet<_>>() {
        let lattice = Lattice::new(matrix, modulus);
        let mut workshop = Workshop::new(&lattice.basis, &h, &candidates, &mut rng);
        // The sizes nearest half the space have the largest trees. The others profit from their planning.
        let mut sharing: Vec<_> = rows.iter().copied().filter(|row| row.difference() == modulus).collect();
        sharing.sort_by_key(|row| (2 * row.n).abs_diff(matrix.point_count()));
        for parameters in sharing {
            let allowance = allowance.as_secs_f64() / rows.len().max(3) as f64;
            planned.push(match lattice.coset_point(parameters) {
                Some(coset_point) => Race {
                    matrix,
                    parameters,
                    coset_point,
                    rng: &mut rng,
                    allowance,
                    spent: 0.0,
                    width: least_width(matrix),
                }
                .run(&mut workshop)?,
                None => Planned {
                    plan: workshop.favourites[0].plan(matrix, parameters, None),
                    estimate: Estimate::default(),
                },
            });
        }
    }
    planned.sort_by_key(|planned| planned.plan.parameters);
    Ok(planned)
}

/// What the sizes with one d share.
struct Workshop<'a> {
    lattice: &'a Basis,
    h: &'a Chain,
    candidates: &'a [Candidate],
    /// How many candidates the present size has tried.
    tried: usize,
    /// The winners of the last few sizes, the latest first.
    favourites: Vec<Rc<Layout>>,
}

impl<'a> Workshop<'a> {
    fn new(lattice: &'a Basis, h: &'a Chain, candidates: &'a [Candidate], rng: &mut impl Rng) -> Self {
        let first = Layout::new(lattice, &candidates[0].orbits, h, FIRST_REDUCTION, rng);
        Self { lattice, h, candidates, tried: 1, favourites: vec![Rc::new(first)] }
    }

    fn next_layout(&mut self, reduction: Reduction, rng: &mut impl Rng) -> Option<Layout> {
        let candidate = self.candidates.get(self.tried)?;
        self.tried += 1;
        Some(Layout::new(self.lattice, &candidate.orbits, self.h, reduction, rng))
    }

    /// One with no inclusion levels.
    fn plain_layout(&self, rng: &mut impl Rng) -> Layout {
        Layout::new(self.lattice, &[], self.h, FIRST_REDUCTION, rng)
    }

    /// Ends one size's turn.
    fn favour(&mut self, winner: &Rc<Layout>) {
        self.favourites.retain(|other| !Rc::ptr_eq(other, winner));
        self.favourites.insert(0, winner.clone());
        self.favourites.truncate(3);
        self.tried = 0;
    }
}
