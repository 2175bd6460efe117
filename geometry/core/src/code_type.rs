//! The one problem: the multisets of n points whose intersection numbers all lie in a list.

use std::sync::Arc;

use crate::integers::gcd;
use crate::limits::MAX_LENGTH;
use crate::{Dimensions, Parameters, Space};

/// What one size of a job asks for: n points, none taken more than `multiplicity` times, such that every hyperplane holds
/// one of the listed numbers. All of those are below n, so the points span the space.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CodeType {
    n: u32,
    /// In increasing order, and at least one.
    intersections: Arc<[u32]>,
    multiplicity: u32,
    step: u32,
    is_two_weight: bool,
}

impl CodeType {
    /// `None` unless the numbers increase and lie below n, and n is within the limit.
    pub fn new(space: &Space, n: u32, intersections: Vec<u32>, multiplicity: u32) -> Option<Self> {
        let fits = intersections.is_sorted_by(|a, b| a < b)
            && *intersections.last()? < n
            && (1..=n).contains(&multiplicity);
        let common = intersections
            .iter()
            .fold(0, |common, &h| gcd(common, h.abs_diff(intersections[0]).into()))
            .max(1);
        let p = space.field().characteristic() as u64;
        let step = gcd(common, p.pow(common.ilog(p))) as u32;
        let mut code_type =
            Self { n, intersections: intersections.into(), multiplicity, step, is_two_weight: false };
        code_type.is_two_weight =
            multiplicity == 1 && code_type.intersections.len() == 2 && space.is_feasible(code_type.window());
        (fits && (n <= MAX_LENGTH || code_type.is_two_weight)).then_some(code_type)
    }

    /// The length of the codes.
    pub fn n(&self) -> u32 {
        self.n
    }

    /// The numbers of points that a hyperplane may hold, in increasing order.
    pub fn intersections(&self) -> &[u32] {
        &self.intersections
    }

    /// Whether a hyperplane may hold so many.
    pub fn allows(&self, count: u32) -> bool {
        self.intersections.binary_search(&count).is_ok()
    }

    /// The most often that a point may be taken.
    pub fn multiplicity(&self) -> u32 {
        self.multiplicity
    }

    /// n, with the least and the greatest intersection number as h1 and h2. Within a job this names the size.
    pub fn window(&self) -> Parameters {
        Parameters {
            n: self.n,
            h1: self.intersections[0],
            h2: self.intersections[self.intersections.len() - 1],
        }
    }

    /// Whether the window is a feasible row of two-intersection sets, and nothing else is allowed. Then both numbers
    /// occur in every solution, and it has a dual.
    pub fn is_two_weight(&self) -> bool {
        self.is_two_weight
    }

    /// The greatest power of the characteristic that divides the difference of any two of the numbers, or 1 if there is only one.
    ///
    /// Other divisors are of little use to a search: a code whose weights they divide merely repeats a shorter one.
    pub fn step(&self) -> u32 {
        self.step
    }
}

/// The sets of a feasible row.
impl From<Parameters> for CodeType {
    fn from(Parameters { n, h1, h2 }: Parameters) -> Self {
        Self {
            n,
            intersections: [h1, h2].into(),
            multiplicity: 1,
            step: h2.saturating_sub(h1),
            is_two_weight: true,
        }
    }
}

/// The least length of a code of dimension k and distance d (Griesmer, 1960).
pub fn griesmer_bound(Dimensions { q, k }: Dimensions, distance: u32) -> u64 {
    (0..k).map(|i| u64::from(distance).div_ceil(u64::from(q).pow(i))).sum()
}
