//! The ways to split a piece, and how they are stored.

use prost::Message;
use segre_geometry::OrbitSet;

use super::piece::{Extreme, Flat, Variable};
use crate::PlanError;
use crate::counts::Decision;

/// Each rule is exact: the mass of a piece is the sum of its children's, each taken so many times. The method that applies
/// a rule gives the argument.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Propagation shows that the piece has no set.
    Refute,
    /// Singles out the most extreme flat of a family. There is a child for each count that it can have.
    Anchor(Flat, Extreme),
    /// Singles out the most extreme image of a list of orbits under H. Some image holds at least the mean of them all,
    /// and some at most, so about half the counts have no child.
    AnchorList(OrbitSet, Extreme),
    /// A child for each class of ways to fill a flat.
    Fill(Flat),
    /// A child for each way to decide these orbits. With no orbits, the one child is the piece itself.
    Branch(Vec<Variable>),
    /// A known number c of the hyperplanes in a pencil have this decision. Each child gives it to one of them, and
    /// counts for 1/c. Where the stabiliser is transitive on the pencil, there is one child.
    Pick(Vec<Variable>, Decision),
    /// A root with no group gets one child: the codes of dimension 1 that its codes may project to.
    Project,
    /// Some projections are lifted, and the children hold those that are left.
    Lift,
}

/// Databases hold this message, so no field may change its meaning. Sets of orbits are the bytes of an `OrbitSet`.
#[derive(Message)]
struct StoredRule {
    #[prost(uint32, tag = "1")]
    kind: u32,
    #[prost(bytes = "vec", tag = "2")]
    points: Vec<u8>,
    #[prost(bytes = "vec", tag = "3")]
    hyperplanes: Vec<u8>,
}

const REFUTE: u32 = 1;
const FULLEST: u32 = 2;
const EMPTIEST: u32 = 3;
const FILL: u32 = 4;
const BRANCH: u32 = 5;
const PICK_IN: u32 = 6;
const PICK_OUT: u32 = 7;
const FULLEST_LIST: u32 = 8;
const EMPTIEST_LIST: u32 = 9;
const PROJECT: u32 = 10;
const LIFT: u32 = 11;

impl Rule {
    pub fn to_bytes(&self) -> Vec<u8> {
        let none = OrbitSet::default();
        let (kind, [points, hyperplanes]) = match self {
            Self::Refute => (REFUTE, [none, none]),
            Self::Project => (PROJECT, [none, none]),
            Self::Lift => (LIFT, [none, none]),
            Self::Anchor(flat, Extreme::Fullest) => (FULLEST, [*flat, none]),
            Self::Anchor(flat, Extreme::Emptiest) => (EMPTIEST, [*flat, none]),
            Self::AnchorList(list, Extreme::Fullest) => (FULLEST_LIST, [*list, none]),
            Self::AnchorList(list, Extreme::Emptiest) => (EMPTIEST_LIST, [*list, none]),
            Self::Fill(flat) => (FILL, [*flat, none]),
            Self::Branch(variables) => (BRANCH, by_kind(variables)),
            Self::Pick(variables, Decision::In) => (PICK_IN, by_kind(variables)),
            Self::Pick(variables, _) => (PICK_OUT, by_kind(variables)),
        };
        StoredRule { kind, points: points.to_bytes(), hyperplanes: hyperplanes.to_bytes() }.encode_to_vec()
    }

    pub fn from_bytes(bytes: &[u8], orbit_count: usize) -> Result<Self, PlanError> {
        let stored = StoredRule::decode(bytes).map_err(|_| PlanError::WrongPiece)?;
        let set = |bytes: &[u8]| OrbitSet::from_bytes(bytes, orbit_count).ok_or(PlanError::WrongPiece);
        let (points, hyperplanes) = (set(&stored.points)?, set(&stored.hyperplanes)?);
        let variables = points
            .orbits()
            .map(|orbit| Variable::Point(orbit as u16))
            .chain(hyperplanes.orbits().map(|orbit| Variable::Hyperplane(orbit as u16)));
        Ok(match stored.kind {
            REFUTE => Self::Refute,
            PROJECT => Self::Project,
            LIFT => Self::Lift,
            FULLEST => Self::Anchor(points, Extreme::Fullest),
            EMPTIEST => Self::Anchor(points, Extreme::Emptiest),
            FULLEST_LIST => Self::AnchorList(points, Extreme::Fullest),
            EMPTIEST_LIST => Self::AnchorList(points, Extreme::Emptiest),
            FILL => Self::Fill(points),
            BRANCH => Self::Branch(variables.collect()),
            PICK_IN => Self::Pick(variables.collect(), Decision::In),
            PICK_OUT => Self::Pick(variables.collect(), Decision::Out),
            _ => return Err(PlanError::WrongPiece),
        })
    }
}

fn by_kind(variables: &[Variable]) -> [OrbitSet; 2] {
    let [mut points, mut hyperplanes] = [OrbitSet::default(); 2];
    for variable in variables {
        match *variable {
            Variable::Point(orbit) => points.insert(orbit.into()),
            Variable::Hyperplane(orbit) => hyperplanes.insert(orbit.into()),
        }
    }
    [points, hyperplanes]
}
