//! What a user asks for, and the searches that answer it.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::limits::{MAX_LIFT, MAX_ORBITS};
use crate::{
    Collineation, Conditions, Error, Multiplicity, Orbits, Parameters, Sizes, Space, subgroups_of_prime_order,
};

/// The symmetry that the sets must have.
#[derive(Debug, Clone)]
pub enum Prescribed {
    /// One group.
    Group {
        /// For people. It identifies nothing.
        label: String,
        /// None at all give the trivial group.
        generators: Vec<Collineation>,
    },
    /// Any collineation of this prime order.
    PrimeOrder(u64),
}

/// The two-intersection sets that are wanted.
#[derive(Debug, Clone)]
pub struct Problem {
    /// Where they lie.
    pub space: Arc<Space>,
    /// What must fix them.
    pub prescribed: Prescribed,
    /// How many points they may have.
    pub sizes: Sizes,
}

/// One group with its feasible parameters: the content of a job.
#[derive(Debug)]
pub struct Case {
    /// The group, for people.
    pub label: String,
    /// The group's orbits.
    pub orbits: Orbits,
    /// The sizes and types to search.
    pub rows: Vec<Parameters>,
}

/// The searches that a problem comes to.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Cases {
    /// One for a group, and for a prime order one for each conjugacy class within the limits.
    pub searched: Vec<Case>,
    /// The subgroups of prime order that are past the limits.
    pub not_searched: Vec<String>,
}

impl Problem {
    /// Fails if the group is past the limits, or a size that was asked for is not feasible.
    pub fn cases(&self) -> Result<Cases, Error> {
        self.cases_under(&Conditions::default())
    }

    /// The same for the codes that meet some conditions. Each row is then the [window](crate::CodeType::window) of one size.
    pub fn cases_under(&self, conditions: &Conditions) -> Result<Cases, Error> {
        let rows = conditions.rows(&self.space, &self.sizes)?;
        let case = |label, generators| {
            let new = if conditions.is_two_weight() { Orbits::new } else { Orbits::or_points };
            let orbits = new(self.space.clone(), generators)?;
            match rows.last().map(|row| u64::from(row.n)) {
                Some(n) if !orbits.has_matrix() && n * self.space.q() as u64 > MAX_LIFT => {
                    Err(Error::TooLongToLift(n))
                }
                _ => Ok(Case { label, rows: orbits.rows(conditions, &self.sizes)?, orbits }),
            }
        };
        let (mut cases, mut feasible) = (Cases::default(), Vec::new());
        match &self.prescribed {
            Prescribed::Group { label, generators } => {
                cases.searched.push(case(label.clone(), generators.clone())?)
            }
            &Prescribed::PrimeOrder(prime) => {
                let most = match conditions.multiplicity {
                    Multiplicity::AtMost(most) => most.into(),
                    Multiplicity::Any => prime,
                };
                for subgroup in subgroups_of_prime_order(&self.space, prime)? {
                    let label = format!("prime:{prime} ({})", subgroup.description);
                    if subgroup.orbit_count <= MAX_ORBITS {
                        cases.searched.push(case(label, vec![subgroup.generator])?);
                    } else {
                        feasible.extend(
                            rows.iter().filter(|row| {
                                u64::from(row.n) % prime <= subgroup.fixed_points as u64 * most
                            }),
                        );
                        cases.not_searched.push(format!("{label}: {} orbits", subgroup.orbit_count));
                    }
                }
                // A merged table has the conditions of its jobs, so it needs one.
                if cases.searched.is_empty() && !conditions.is_two_weight() {
                    return Err(Error::BadCondition(match cases.not_searched.len() {
                        0 => format!("no collineation of {} has order {prime}", self.space),
                        _ => format!(
                            "every subgroup of order {prime} is past the limit of {MAX_ORBITS} orbits"
                        ),
                    }));
                }
            }
        }
        feasible.extend(cases.searched.iter().flat_map(|case| &case.rows));
        self.sizes.require_under(conditions, &self.space, &feasible)?;
        Ok(cases)
    }
}

impl Case {
    /// A hash of q, k, the orbit partition and the rows. Cases with the same identity are the same job.
    pub fn identity(&self) -> [u8; 32] {
        let space = self.orbits.space().dimensions();
        let rows = self.rows.iter().flat_map(|row| [row.n, row.h1, row.h2]);
        let numbers =
            [space.q, space.k].into_iter().chain(self.orbits.partition.cell_of.iter().copied()).chain(rows);
        Sha256::digest(numbers.flat_map(u32::to_le_bytes).collect::<Vec<_>>()).into()
    }

    /// The same for a job with conditions. That of a two-weight job is unchanged.
    pub fn identity_under(&self, conditions: &Conditions) -> [u8; 32] {
        match conditions.is_two_weight() {
            true => self.identity(),
            false => Sha256::new()
                .chain_update(self.identity())
                .chain_update(conditions.to_string())
                .finalize()
                .into(),
        }
    }
}
