//! A piece: some decisions, and the flats that were singled out on the way to them.

use prost::Message;
use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{CodeType, OrbitSet, Parameters, Space};

use crate::PlanError;
use crate::counts::Decision;

/// A subspace that is a union of orbits, as those orbits.
pub(crate) type Flat = OrbitSet;

/// Which flat of a family is singled out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extreme {
    Fullest,
    Emptiest,
}

/// The assumption that `flat` holds `count` points of the set, and that no flat of its family is more extreme.
///
/// The family is the orbit of the flat under the stabiliser, in H, of the flats of the earlier anchors. A set in which
/// t flats of the family tie is reached t times, and so counts for 1/t.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub flat: Flat,
    pub count: u32,
    pub extreme: Extreme,
}

/// A part of the search of one size: the sets that agree with a partial decision on point and hyperplane orbits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Piece {
    pub(crate) code_type: CodeType,
    /// The window of that type.
    pub(crate) row: Parameters,
    /// Only a set has decisions. With multiplicities, all orbits stay open.
    pub(crate) points: Vec<Decision>,
    /// Only two weights make a hyperplane's count a decision. With others, all stay open.
    pub(crate) hyperplanes: Vec<Decision>,
    /// Each flat lies in the one before.
    pub(crate) anchors: Vec<Anchor>,
    /// How many anchors have a flat that is still to be filled: all of them, or all but the last.
    /// The piece's stabiliser keeps those flats.
    pub(crate) unfilled: usize,
    /// An anchor on a list of orbits that is no flat, and so is never filled. Its family is its orbit under H, the
    /// stabiliser keeps it, and a piece that has one has no other anchor.
    pub(crate) list: Option<Anchor>,
    /// Whether a plan numbers exactly the orbits that are open here. Nothing more may then be propagated.
    pub(crate) is_planned: bool,
    /// How many steps of examining this piece have gone before, and the `Checkpoint` that the last one left. They say
    /// nothing of its sets, so whoever ignores them only starts again.
    pub(crate) steps: u32,
    pub(crate) checkpoint: Vec<u8>,
    /// The bytes of some `Projections`, if the piece is the codes that lift from those. It then has nothing else.
    pub(crate) projections: Vec<u8>,
}

/// An orbit of either kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    Point(u16),
    Hyperplane(u16),
}

impl Piece {
    /// The root of a size, in which nothing is decided, for a group with so many orbits.
    pub fn whole(row: Parameters, orbit_count: usize) -> Self {
        Self::root(row.into(), orbit_count)
    }

    /// The same for a size of any type.
    pub fn root(code_type: CodeType, orbit_count: usize) -> Self {
        // A space with no orbit matrix is only ever lifted to.
        let (row, open) = (
            code_type.window(),
            vec![Decision::Open; if orbit_count > MAX_ORBITS { 0 } else { orbit_count }],
        );
        let (anchors, checkpoint) = (Vec::new(), Vec::new());
        Self {
            code_type,
            row,
            points: open.clone(),
            hyperplanes: open,
            anchors,
            unfilled: 0,
            list: None,
            is_planned: false,
            steps: 0,
            checkpoint,
            projections: Vec::new(),
        }
    }

    /// The root of this piece's size.
    pub(crate) fn own_root(&self) -> Self {
        Self::root(self.code_type.clone(), self.points.len())
    }

    /// What its solutions must be.
    pub fn code_type(&self) -> &CodeType {
        &self.code_type
    }

    /// Whether it is a list of projections to lift. Examining it is then a stretch of search, which may be cut short at any
    /// time, gives solutions as well as children, and cannot be made again from a rule.
    pub fn is_lifted(&self) -> bool {
        !self.projections.is_empty()
    }

    /// The same decisions and anchors, and nothing else.
    pub(crate) fn plain(self) -> Self {
        Self { is_planned: false, steps: 0, checkpoint: Vec::new(), ..self }
    }

    /// Whether this has the other's anchors, and all its decisions.
    pub(crate) fn refines(&self, other: &Self) -> bool {
        let keeps = |own: &[Decision], others: &[Decision]| {
            own.iter().zip(others).all(|(own, other)| own == other || *other == Decision::Open)
        };
        (&self.code_type, &self.projections, &self.anchors, self.unfilled, &self.list)
            == (&other.code_type, &other.projections, &other.anchors, other.unfilled, &other.list)
            && keeps(&self.points, &other.points)
            && keeps(&self.hyperplanes, &other.hyperplanes)
    }

    /// The size that this is a piece of.
    pub fn parameters(&self) -> Parameters {
        self.row
    }

    /// Whether this is the root of its size, as it was stored.
    #[doc(hidden)]
    pub fn is_undecided(&self) -> bool {
        *self == self.own_root()
    }

    /// The orbits that a plan of this piece numbers from 0.
    #[doc(hidden)]
    pub fn open_orbits(&self) -> Vec<usize> {
        members(&self.points, Decision::Open).orbits().collect()
    }

    pub(crate) fn decision(&mut self, variable: Variable) -> &mut Decision {
        match variable {
            Variable::Point(orbit) => &mut self.points[usize::from(orbit)],
            Variable::Hyperplane(orbit) => &mut self.hyperplanes[usize::from(orbit)],
        }
    }

    /// The flat that is to be filled next, if the piece is still on its way to a first section.
    pub(crate) fn unfilled_flat(&self) -> Option<&Flat> {
        self.anchors[..self.unfilled].last().map(|anchor| &anchor.flat)
    }

    /// The anchors whose counts are equations, and whose orbits the stabiliser keeps.
    pub(crate) fn marked(&self) -> &[Anchor] {
        if self.list.is_some() { self.list.as_slice() } else { &self.anchors[..self.unfilled] }
    }

    /// The anchors whose ties are still to be counted.
    pub(crate) fn unsettled(&self) -> &[Anchor] {
        if self.list.is_some() { self.list.as_slice() } else { &self.anchors }
    }

    pub(crate) fn included(&self) -> OrbitSet {
        members(&self.points, Decision::In)
    }

    pub(crate) fn open_count(&self) -> usize {
        self.points.iter().filter(|&&decision| decision == Decision::Open).count()
    }

    pub(crate) fn open_in(&self, flat: &Flat) -> usize {
        flat.orbits().filter(|&orbit| self.points[orbit] == Decision::Open).count()
    }

    /// The form in which pieces are stored and sent.
    pub fn to_bytes(&self) -> Vec<u8> {
        let anchor = |anchor: &Anchor| StoredAnchor {
            flat: anchor.flat.to_bytes(),
            count: anchor.count,
            is_fullest: anchor.extreme == Extreme::Fullest,
        };
        let is_two_weight = self.code_type.is_two_weight();
        let stored = StoredPiece {
            row: if is_two_weight { vec![self.row.n, self.row.h1, self.row.h2] } else { Vec::new() },
            code_type: (!is_two_weight).then(|| StoredType {
                n: self.row.n,
                intersections: self.code_type.intersections().to_vec(),
                multiplicity: self.code_type.multiplicity(),
            }),
            projections: self.projections.clone(),
            points_in: members(&self.points, Decision::In).to_bytes(),
            points_out: members(&self.points, Decision::Out).to_bytes(),
            hyperplanes_in: members(&self.hyperplanes, Decision::In).to_bytes(),
            hyperplanes_out: members(&self.hyperplanes, Decision::Out).to_bytes(),
            anchors: self.anchors.iter().map(anchor).collect(),
            unfilled: self.unfilled as u32,
            list: self.list.as_ref().map(anchor),
            is_planned: self.is_planned,
            steps: self.steps,
            checkpoint: self.checkpoint.clone(),
        };
        stored.encode_to_vec()
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. `Pieces::read` checks the rest.
    pub(crate) fn from_bytes(bytes: &[u8], space: &Space, orbit_count: usize) -> Result<Self, PlanError> {
        let orbit_count = if orbit_count > MAX_ORBITS { 0 } else { orbit_count };
        let stored = StoredPiece::decode(bytes).map_err(|_| PlanError::WrongPiece)?;
        let set = |bytes: &[u8]| OrbitSet::from_bytes(bytes, orbit_count).ok_or(PlanError::WrongPiece);
        let decisions = |ins: &[u8], outs: &[u8]| {
            let (ins, outs) = (set(ins)?, set(outs)?);
            let decision = |orbit| match (ins.contains(orbit), outs.contains(orbit)) {
                (false, false) => Ok(Decision::Open),
                (true, false) => Ok(Decision::In),
                (false, true) => Ok(Decision::Out),
                (true, true) => Err(PlanError::WrongPiece),
            };
            (0..orbit_count).map(decision).collect::<Result<Vec<_>, _>>()
        };
        let anchor = |anchor: &StoredAnchor| {
            let extreme = if anchor.is_fullest { Extreme::Fullest } else { Extreme::Emptiest };
            Ok(Anchor { flat: set(&anchor.flat)?, count: anchor.count, extreme })
        };
        let code_type = match (&stored.row[..], stored.code_type) {
            (&[n, h1, h2], None) => CodeType::new(space, n, vec![h1, h2], 1).filter(CodeType::is_two_weight),
            ([], Some(own)) => CodeType::new(space, own.n, own.intersections, own.multiplicity),
            _ => None,
        };
        let (code_type, unfilled) = (code_type.ok_or(PlanError::WrongPiece)?, stored.unfilled as usize);
        if !(unfilled..=unfilled + 1).contains(&stored.anchors.len())
            || (stored.list.is_some() && !stored.anchors.is_empty())
        {
            return Err(PlanError::WrongPiece);
        }
        Ok(Self {
            row: code_type.window(),
            code_type,
            projections: stored.projections,
            points: decisions(&stored.points_in, &stored.points_out)?,
            hyperplanes: decisions(&stored.hyperplanes_in, &stored.hyperplanes_out)?,
            anchors: stored.anchors.iter().map(anchor).collect::<Result<_, _>>()?,
            unfilled,
            list: stored.list.as_ref().map(anchor).transpose()?,
            is_planned: stored.is_planned,
            steps: stored.steps,
            checkpoint: stored.checkpoint,
        })
    }
}

fn members(decisions: &[Decision], wanted: Decision) -> OrbitSet {
    (0..decisions.len()).filter(|&orbit| decisions[orbit] == wanted).collect()
}

/// Databases hold this message, so no field may change its meaning. Sets of orbits are the bytes of an `OrbitSet`.
#[derive(Message)]
struct StoredPiece {
    /// n, h1 and h2 for two weights. It is empty for any other type, so that an earlier release refuses the piece.
    #[prost(uint32, repeated, tag = "1")]
    row: Vec<u32>,
    #[prost(bytes = "vec", tag = "2")]
    points_in: Vec<u8>,
    #[prost(bytes = "vec", tag = "3")]
    points_out: Vec<u8>,
    #[prost(bytes = "vec", tag = "4")]
    hyperplanes_in: Vec<u8>,
    #[prost(bytes = "vec", tag = "5")]
    hyperplanes_out: Vec<u8>,
    #[prost(message, repeated, tag = "6")]
    anchors: Vec<StoredAnchor>,
    #[prost(uint32, tag = "7")]
    unfilled: u32,
    #[prost(message, optional, tag = "8")]
    list: Option<StoredAnchor>,
    #[prost(bool, tag = "9")]
    is_planned: bool,
    #[prost(uint32, tag = "10")]
    steps: u32,
    #[prost(bytes = "vec", tag = "11")]
    checkpoint: Vec<u8>,
    #[prost(message, optional, tag = "12")]
    code_type: Option<StoredType>,
    #[prost(bytes = "vec", tag = "13")]
    projections: Vec<u8>,
}

#[derive(Message)]
struct StoredType {
    #[prost(uint32, tag = "1")]
    n: u32,
    #[prost(uint32, repeated, tag = "2")]
    intersections: Vec<u32>,
    #[prost(uint32, tag = "3")]
    multiplicity: u32,
}

#[derive(Message)]
struct StoredAnchor {
    #[prost(bytes = "vec", tag = "1")]
    flat: Vec<u8>,
    #[prost(uint32, tag = "2")]
    count: u32,
    #[prost(bool, tag = "3")]
    is_fullest: bool,
}
