//! What to classify: a space, a group, the sizes, and the conditions on the weights.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use segre_geometry::{Cases, Collineation, Conditions, Prescribed, Sizes, Space};

use crate::error::{Error, Result};
use crate::view::list;

/// The group that every set must be fixed by. It parses from its name, such as `singer:7`, and displays as that.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// `trivial`: no symmetry.
    Trivial,
    /// `singer:M`: the subgroup of order M of the Singer cycle.
    Singer(u64),
    /// `tau`: the Singer subgroup of order q² − q + 1 of PG(5,q).
    Tau,
    /// `frobenius:R`: the automorphisms of GF(qᵏ) whose order divides R.
    Frobenius(u64),
    /// `prime:P`: any group of this prime order. Each conjugacy class becomes a job.
    PrimeOrder(u64),
    /// The group that these collineations generate.
    Generated {
        /// For people. It identifies nothing.
        label: String,
        /// They act on points as row vectors.
        generators: Vec<Collineation>,
    },
    /// The group that several generate together.
    Joined(Vec<Group>),
}

impl Group {
    /// The group with this name. `None` if it has not the shape of a name, and so may be a file's.
    pub fn named(name: &str) -> Option<Result<Self>> {
        let (of_order, order): (fn(u64) -> Self, _) = match name.split_once(':') {
            None if name == "trivial" => return Some(Ok(Self::Trivial)),
            None if name == "tau" => return Some(Ok(Self::Tau)),
            Some(("singer", order)) => (Self::Singer, order),
            Some(("frobenius", order)) => (Self::Frobenius, order),
            Some(("prime", order)) => (Self::PrimeOrder, order),
            _ => return None,
        };
        let refusal = |_| Error::Invalid(format!("{name}: the order must be a positive whole number"));
        Some(order.parse().map(of_order).map_err(refusal))
    }

    /// Its generators in a space. A prime order is not one group, and so has none.
    pub fn generators(&self, space: &Space) -> Result<Vec<Collineation>> {
        let mut all = Vec::new();
        match self {
            Self::Trivial => {}
            Self::Singer(order) => all.push(Collineation::singer(space, *order)?),
            Self::Tau => all.push(Collineation::tau(space)?),
            Self::Frobenius(order) => all.push(Collineation::field_automorphism(space, *order)?),
            Self::PrimeOrder(_) => return Err(Error::invalid("prime:P cannot be joined with another group")),
            Self::Generated { generators, .. } => {
                // They may have been made for another space.
                for map in generators {
                    let mut entries = map.matrix().rows().flatten();
                    if let Some(entry) = entries.find(|entry| entry.number() >= space.q()) {
                        return Err(Error::Invalid(format!("{self}: {entry} is not in GF({})", space.q())));
                    }
                    all.push(Collineation::new(space, map.matrix().clone(), map.frobenius())?);
                }
            }
            Self::Joined(groups) => {
                for group in groups {
                    all.extend(group.generators(space)?);
                }
            }
        }
        Ok(all)
    }
}

impl FromStr for Group {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = "trivial, singer:M, tau, frobenius:R and prime:P";
        Self::named(name)
            .ok_or_else(|| Error::Invalid(format!("no group is named {name}: there are {names}")))?
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Trivial => f.write_str("trivial"),
            Self::Singer(order) => write!(f, "singer:{order}"),
            Self::Tau => f.write_str("tau"),
            Self::Frobenius(order) => write!(f, "frobenius:{order}"),
            Self::PrimeOrder(prime) => write!(f, "prime:{prime}"),
            Self::Generated { label, .. } => f.write_str(label),
            Self::Joined(groups) => f.write_str(&list(groups, " + ")),
        }
    }
}

/// The multisets of points of PG(k−1,q) that a group fixes, and that meet some conditions. With none, those are the
/// two-intersection sets.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Problem {
    pub(crate) geometry: segre_geometry::Problem,
    pub(crate) conditions: Conditions,
}

impl Problem {
    /// Two-intersection sets of all sizes up to half the space, without subspaces. Larger sets are the complements of
    /// these sets, or of subspaces.
    pub fn new(q: u64, k: u64, group: Group) -> Result<Self> {
        Self::of_codes(q, k, group, Conditions::default())
    }

    /// The codes of dimension exactly k, with no zero column, that meet the conditions. If there are any, k may be 1 or 2,
    /// and the problem needs [sizes](Self::with_sizes).
    pub fn of_codes(q: u64, k: u64, group: Group, conditions: Conditions) -> Result<Self> {
        let space = Arc::new(conditions.space(q, k)?);
        let prescribed = match group {
            Group::PrimeOrder(prime) => Prescribed::PrimeOrder(prime),
            group => Prescribed::Group { label: group.to_string(), generators: group.generators(&space)? },
        };
        Ok(Self { geometry: segre_geometry::Problem { space, prescribed, sizes: Sizes::All }, conditions })
    }

    /// The same problem for these sizes only.
    #[must_use]
    pub fn with_sizes(self, sizes: Sizes) -> Self {
        Self { geometry: segre_geometry::Problem { sizes, ..self.geometry }, ..self }
    }

    /// The same problem with these conditions in place of its own.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    pub(crate) fn cases(&self) -> Result<Cases> {
        Ok(self.geometry.cases_under(&self.conditions)?)
    }
}

impl From<segre_geometry::Problem> for Problem {
    fn from(geometry: segre_geometry::Problem) -> Self {
        Self { geometry, conditions: Conditions::default() }
    }
}
