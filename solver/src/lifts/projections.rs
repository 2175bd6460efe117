//! The work that is left of a search by lifts: a stack of projections, each with its mass.

use std::rc::Rc;

use num_bigint::BigUint;
use prost::Message;
use segre_geometry::{Canonical, CodeType, Collineation, Matrix, Multiset, Space};

use super::spaces::Spaces;
use crate::stored_plan::StoredPlan;
use crate::{Mass, Path, Plan, PlanError, Range};

/// A class of codes of a smaller dimension, by one of its members.
pub(super) struct Projection {
    pub dimension: usize,
    pub points: Multiset,
    /// Or a part of the class's mass, if the lift that found it was cut into ranges.
    pub mass: Mass,
    /// It is known if this process has found the projection, and is not stored.
    pub stabiliser: std::cell::OnceCell<Stabiliser>,
}

pub(super) struct Stabiliser {
    pub order: BigUint,
    pub generators: Vec<Collineation>,
}

impl From<&Canonical<'_>> for Stabiliser {
    fn from(canonical: &Canonical) -> Self {
        Self { order: canonical.stabiliser_order().clone(), generators: canonical.stabiliser_generators() }
    }
}

/// One lift that is still to be made, or the part of it that is left.
#[derive(Clone)]
pub(super) struct Lift {
    pub projection: Rc<Projection>,
    /// That of the new point.
    pub multiplicity: u32,
    pub rest: Option<(Rc<Plan>, Range)>,
}

pub(crate) struct Projections {
    /// The last is taken first.
    lifts: Vec<Lift>,
    /// Chooses the invariant. It must be the same throughout a size.
    salt: u64,
    /// What the lifts take when they are stored, or a little more.
    bytes: usize,
}

impl Projection {
    pub fn stabiliser(&self, space: &Space) -> &Stabiliser {
        self.stabiliser.get_or_init(|| (&Canonical::of_points(space, &self.points)).into())
    }

    fn is_sound(&self, spaces: &Spaces) -> bool {
        let is_in_space = self.dimension < spaces.k()
            && self.points.iter().all(|(point, _)| {
                self.dimension > 0 && point < spaces.of_dimension(self.dimension).point_count()
            });
        let columns = |space: &Space| {
            let points: Vec<_> = self.points.points().map(|(point, _)| space.coordinates(point)).collect();
            Matrix::from_fn(points.len(), self.dimension, |i, j| points[i][j]).rank(space.field())
        };
        is_in_space && (self.dimension == 0 || columns(spaces.of_dimension(self.dimension)) == self.dimension)
    }
}

impl Lift {
    fn bytes(&self) -> usize {
        // Six bytes hold a point with its multiplicity. A mass is below q^(k²), which has fewer than 100 digits.
        const MASS_AND_HEADERS: usize = 250;
        let rest = self.rest.as_ref().map_or(0, |(plan, _)| plan.bytes() + 8 * plan.basis.len());
        MASS_AND_HEADERS + 6 * self.projection.points.iter().len() + rest
    }
}

impl Projections {
    /// All lifts of the code of dimension 0.
    pub fn first(spaces: &Spaces, code_type: &CodeType, salt: u64) -> Self {
        let mut all = Self::none(salt);
        let nothing = Projection {
            dimension: 0,
            points: Multiset::default(),
            mass: Mass::one(),
            stabiliser: Default::default(),
        };
        let multiplicities = spaces.multiplicities(code_type, 0, &nothing.points);
        all.push_lifts(nothing, multiplicities);
        all
    }

    pub(super) fn none(salt: u64) -> Self {
        Self { lifts: Vec::new(), salt, bytes: 0 }
    }

    pub fn salt(&self) -> u64 {
        self.salt
    }

    pub fn is_empty(&self) -> bool {
        self.lifts.is_empty()
    }

    /// Whether no code of dimension 1 has been made yet, or none is left.
    pub fn is_at_start(&self) -> bool {
        self.lifts.iter().all(|lift| lift.projection.dimension == 0)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn push(&mut self, lift: Lift) {
        self.bytes += lift.bytes();
        self.lifts.push(lift);
    }

    pub(super) fn push_lifts(&mut self, projection: Projection, multiplicities: Vec<u32>) {
        let projection = Rc::new(projection);
        for multiplicity in multiplicities.into_iter().rev() {
            self.push(Lift { projection: projection.clone(), multiplicity, rest: None });
        }
    }

    pub(super) fn pop(&mut self) -> Option<Lift> {
        self.lifts.pop().inspect(|lift| self.bytes -= lift.bytes())
    }

    /// Deals the lifts out like cards, so that each part gets some of every dimension. None is empty.
    pub fn dealt(self, parts: usize) -> Vec<Self> {
        let mut hands: Vec<_> = (0..parts.min(self.lifts.len())).map(|_| Self::none(self.salt)).collect();
        for (i, lift) in self.lifts.into_iter().enumerate() {
            hands[i % parts].push(lift);
        }
        hands
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = |Lift { projection, multiplicity, rest }: &Lift| StoredLift {
            dimension: projection.dimension as u32,
            points: projection.points.iter().map(|(point, _)| point as u32).collect(),
            multiplicities: projection.points.iter().map(|(_, times)| times).collect(),
            mass: projection.mass.to_string(),
            multiplicity: *multiplicity,
            plan: rest.as_ref().map(|(plan, _)| StoredPlan::new(plan)),
            start: rest.as_ref().map(|(_, range)| range.start.0.clone()).unwrap_or_default(),
            end: rest.as_ref().and_then(|(_, range)| range.end.clone()).unwrap_or_default().0,
        };
        StoredProjections { lifts: self.lifts.iter().map(stored).collect(), salt: self.salt }.encode_to_vec()
    }

    /// Refuses bytes that are not lifts on the way to this type.
    pub fn from_bytes(bytes: &[u8], spaces: &Spaces, code_type: &CodeType) -> Result<Self, PlanError> {
        let stored = StoredProjections::decode(bytes).map_err(|_| PlanError::WrongPiece)?;
        let mut all = Self::none(stored.salt);
        for lift in stored.lifts {
            let is_short =
                lift.multiplicities.iter().map(|&times| u64::from(times)).sum::<u64>() < code_type.n().into();
            let pairs =
                lift.points.iter().map(|&point| point as usize).zip(lift.multiplicities).filter(|_| is_short);
            let (dimension, points) = (lift.dimension as usize, Multiset::new(pairs));
            let projection = Rc::new(Projection {
                dimension,
                points,
                mass: lift.mass.parse()?,
                stabiliser: Default::default(),
            });
            let is_last = dimension + 1 == spaces.k();
            let length = projection.points.size() + u64::from(lift.multiplicity);
            let fits = if is_last { length == code_type.n().into() } else { length < code_type.n().into() };
            if !(is_short && fits && lift.multiplicity > 0 && projection.is_sound(spaces)) {
                return Err(PlanError::WrongPiece);
            }
            let range =
                Range { start: Path(lift.start), end: (!lift.end.is_empty()).then_some(Path(lift.end)) };
            let rest = lift.plan.map(|plan| (Rc::new(plan.plan(code_type.window())), range));
            all.push(Lift { projection, multiplicity: lift.multiplicity, rest });
        }
        Ok(all)
    }
}

/// Databases hold these messages, so no field may change its meaning.
#[derive(Message)]
struct StoredProjections {
    #[prost(message, repeated, tag = "1")]
    lifts: Vec<StoredLift>,
    #[prost(uint64, tag = "2")]
    salt: u64,
}

#[derive(Message)]
struct StoredLift {
    #[prost(uint32, tag = "1")]
    dimension: u32,
    /// Each ωⁱ of the projection as i, and how often it is taken.
    #[prost(uint32, repeated, tag = "2")]
    points: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    multiplicities: Vec<u32>,
    #[prost(string, tag = "4")]
    mass: String,
    #[prost(uint32, tag = "5")]
    multiplicity: u32,
    /// If the lift has been begun: its plan, and the range that is left. An empty end leaves it open.
    #[prost(message, optional, tag = "6")]
    plan: Option<StoredPlan>,
    #[prost(sint32, repeated, tag = "7")]
    start: Vec<i32>,
    #[prost(sint32, repeated, tag = "8")]
    end: Vec<i32>,
}
