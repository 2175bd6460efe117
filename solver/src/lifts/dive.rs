//! Looking for a few codes quickly, where there are many.
//!
//! A classification keeps a lift only if its new point is admissible, and the first million leaves of a huge tree may have none.
//! A dive takes any lift, at random multiplicities, and starts again where it is stuck. Its codes have no mass: if the job goes
//! on, the classification finds them again.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use segre_geometry::Multiset;

use super::lifter::Lifter;
use super::lines::Lines;
use super::projections::{Lift, Projection};
use super::tree::LiftTree;
use crate::{Mass, PlanError, Watch};

/// Where lifts are tiny and there is no code, a dive ends after these, long before its time is up.
const ATTEMPTS_FOR_A_CODE: usize = 300;

impl Lifter<'_> {
    /// Up to so many codes, as far as they are found before the step is over.
    pub fn dive(&self, wanted: usize, step: &Watch) -> Result<Vec<Multiset>, PlanError> {
        let (mut rng, mut codes) = (ChaCha8Rng::seed_from_u64(self.salt), Vec::new());
        let first = self.spaces.multiplicities(&self.code_type, 0, &Multiset::default());
        for _ in 0..ATTEMPTS_FOR_A_CODE * wanted {
            let Some(&times) = first.choose(&mut rng).filter(|_| codes.len() < wanted && !step.is_over())
            else {
                break;
            };
            let mut code = Some(Multiset::new([(0, times)]));
            for dimension in 1..self.spaces.k() {
                let Some(points) = code else { break };
                code = self.any_lift(dimension, points, step, &mut rng)?;
            }
            codes.extend(code);
        }
        Ok(codes)
    }

    fn any_lift(
        &self,
        dimension: usize,
        points: Multiset,
        step: &Watch,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<Multiset>, PlanError> {
        let mut multiplicities = self.spaces.multiplicities(&self.code_type, dimension, &points);
        multiplicities.shuffle(rng);
        let projection = std::rc::Rc::new(Projection {
            dimension,
            points,
            mass: Mass::default(),
            stabiliser: Default::default(),
        });
        for multiplicity in multiplicities.into_iter().take_while(|_| !step.is_over()) {
            let lines = Lines::new(
                self.spaces.of_dimension(dimension),
                &self.code_type,
                &projection.points,
                multiplicity,
            );
            let lift = Lift { projection: projection.clone(), multiplicity, rest: None };
            let tree =
                LiftTree { lift: &lift, lines: &lines, salt: self.salt, allowance: 0.0, watch: &self.watch };
            if let Some(x) = tree.first_solutions()?.choose(rng) {
                return Ok(Some(lines.code(x, &lines.points_in(self.spaces.of_dimension(dimension + 1)))));
            }
        }
        Ok(None)
    }
}
