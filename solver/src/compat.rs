//! What earlier releases offer and segre no longer needs: their names, and a size as one tree on all its orbits, with
//! nothing propagated. That is the only tree that a worker of the first release can search.

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use segre_geometry::{OrbitMatrix, Orbits, Parameters, Symmetry};

use crate::lattice::Coset;
use crate::planner::{SharedLayouts, Task};
use crate::symmetry::Chain;
use crate::system::System;
use crate::{Arithmetic, Mass, Piece, Pieces, Plan, PlanError, Planned, Planning, Search, Watch};

macro_rules! renamed {
    ($($old:ident = $new:ident),*) => {$(
        #[doc = concat!("The earlier name of [`", stringify!($new), "`](crate::", stringify!($new), ").")]
        #[deprecated(since = "0.1.2", note = "it has a new name")]
        pub type $old = crate::$new;
    )*};
}
renamed!(Weight = Mass, Verdict = Examined, Ready = PlannedSearch, Tour = Traversal, Toured = Traversed);

/// Plans each row as one tree, in about `allowance` at most. It is [`Planning::plan`] with seed 0.
pub fn plan(
    matrix: &OrbitMatrix,
    symmetry: &Symmetry,
    rows: &[Parameters],
    allowance: Duration,
) -> Result<Vec<Planned>, PlanError> {
    Planning::within(allowance).plan(matrix, symmetry, rows)
}

impl Planning {
    /// Plans each row as one tree, all within the one allowance. The plans come in order of their rows.
    pub fn plan(
        &self,
        matrix: &OrbitMatrix,
        symmetry: &Symmetry,
        rows: &[Parameters],
    ) -> Result<Vec<Planned>, PlanError> {
        let (start, group) =
            (Instant::now(), Arc::new(Chain::checked(matrix.orbit_count(), &symmetry.generators)?));
        let (mut plans, shared) = (Vec::new(), Arc::new(SharedLayouts::default()));
        for &row in rows {
            let share = self.allowance.saturating_sub(start.elapsed()).as_secs_f64()
                / (rows.len() - plans.len()) as f64;
            let system = Rc::new(System::whole(matrix, row)?);
            let coset = Coset::new(&system, &self.watch.hurried_after(share))?;
            let task = Task { row, system, coset, group: group.clone(), shared: Some(shared.clone()) };
            let mut planner = task.glance(&[], ChaCha8Rng::seed_from_u64(self.seed))?;
            planner.improve(share)?;
            plans.push(planner.finish(share)?);
        }
        plans.sort_by_key(|planned| planned.plan.parameters);
        Ok(plans)
    }
}

impl Plan {
    /// Proves, in integers, that the leaves of the tree are all the points of the whole size's coset.
    pub fn check(&self, matrix: &OrbitMatrix) -> Result<(), PlanError> {
        let system = System::whole(matrix, self.parameters)?;
        self.check_in(&system, Coset::new(&system, &Watch::default())?.as_ref())
    }

    /// A plan that has no tree, and passes no check.
    #[deprecated(since = "0.1.2", note = "a piece that has no plan needs no stand-in")]
    pub fn empty(parameters: Parameters) -> Self {
        Self::without_levels(parameters, 0, None)
    }

    /// Whether this is such a plan.
    #[deprecated(since = "0.1.2", note = "a piece that has no plan needs no stand-in")]
    pub fn is_empty(&self) -> bool {
        self.order.is_empty() && self.origin.is_none()
    }
}

impl Search {
    /// The search of a whole size. `symmetry` holds generators of H, each as the image of every orbit. It counts no mass.
    pub fn new(
        matrix: OrbitMatrix,
        symmetry: &[Vec<u16>],
        plan: Plan,
        arithmetic: Arithmetic,
    ) -> Result<Self, PlanError> {
        let (system, h) =
            (System::whole(&matrix, plan.parameters)?, Chain::checked(matrix.orbit_count(), symmetry)?);
        Self::of_system(system, &h, plan, arithmetic, None)
    }

    /// The earlier name of [`take_mass`](Self::take_mass).
    #[deprecated(since = "0.1.2", note = "use `take_mass`")]
    pub fn take_weight(&mut self) -> Mass {
        self.take_mass()
    }
}

impl Piece {
    /// The root of a size as a plan on all its orbits numbers it.
    #[doc(hidden)]
    pub fn planned_whole(row: Parameters, orbit_count: usize) -> Self {
        Self { is_planned: true, ..Self::whole(row, orbit_count) }
    }
}

impl Pieces {
    /// Whether the sizes of a job are likely to be split.
    pub fn suit(orbits: &Orbits, symmetry: &Symmetry) -> bool {
        crate::pieces::splits_are_likely(orbits, symmetry)
    }

    /// Changes nothing: every row gets its plan, however long its search.
    #[deprecated(since = "0.1.2", note = "examine the root of each size")]
    pub fn sparing_long_sizes(planning: Planning) -> Planning {
        planning
    }
}
