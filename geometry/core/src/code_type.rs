//! The one problem: the multisets of n points whose intersection numbers all lie in a list.

use std::sync::Arc;

use crate::integers::gcd;
use crate::limits::{MAX_LENGTH, MAX_SIZES};
use crate::{Conditions, Dimensions, Error, Multiplicity, Parameters, Sizes, Space};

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

impl Conditions {
    /// The space of a problem with these conditions. Two weights need k ≥ 3. Fails too if the conditions make no problem.
    pub fn space(&self, q: u64, k: u64) -> Result<Space, Error> {
        self.check()?;
        if self.is_two_weight() { Space::new(q, k) } else { Space::of_any_dimension(q, k) }
    }

    /// The type of one of this job's [rows](Self::rows), or `None` if the window is not that of such a row.
    pub fn code_type(&self, space: &Space, window: Parameters) -> Option<CodeType> {
        if self.is_two_weight() {
            return CodeType::new(space, window.n, vec![window.h1, window.h2], 1)
                .filter(CodeType::is_two_weight);
        }
        self.of_length(space, window.n.into()).ok().filter(|code_type| code_type.window() == window)
    }

    /// The windows of the sizes that may have codes, before any group is considered. Named sizes that have none are passed
    /// over. Fails if the conditions or the sizes make no problem.
    pub fn rows(&self, space: &Space, sizes: &Sizes) -> Result<Vec<Parameters>, Error> {
        self.check()?;
        let mut lengths = match sizes {
            _ if self.is_two_weight() && space.k() < 3 => {
                return Err(Error::DimensionTooSmall(space.k() as u64));
            }
            _ if self.is_two_weight() => return Ok(space.feasible(sizes)),
            Sizes::All => return Err(Error::MissingSize),
            &Sizes::UpTo(most) if most > MAX_SIZES => return Err(Error::TooManySizes(most)),
            Sizes::UpTo(most) => (1..=*most).collect(),
            Sizes::Only(sizes) => sizes.clone(),
        };
        lengths.sort_unstable();
        lengths.dedup();
        if lengths.len() as u64 > MAX_SIZES {
            return Err(Error::TooManySizes(lengths.len() as u64));
        }
        Ok(lengths.into_iter().filter_map(|n| Some(self.of_length(space, n).ok()?.window())).collect())
    }

    /// The type of one length, or why it has no code.
    pub(crate) fn of_length(&self, space: &Space, n: u64) -> Result<CodeType, String> {
        let (dimensions, k) = (space.dimensions(), space.k() as u64);
        if n > MAX_LENGTH.into() {
            return Err(format!("it is past the limit of {MAX_LENGTH} on the length"));
        }
        if n < k {
            return Err(format!("a code of dimension {k} has at least {k} columns"));
        }
        // Beside a point, k − 1 others are needed to span the space.
        let most = match self.multiplicity {
            Multiplicity::AtMost(most) => u64::from(most).min(n + 1 - k),
            Multiplicity::Any => n + 1 - k,
        };
        let [v, on_hyperplane] = [0, 1].map(|codimension| dimensions.points(codimension) as u64);
        if n > most * v {
            return Err(format!("{space} has only {v} points, and each may be taken at most {most} times"));
        }
        let possible = n.saturating_sub(most * (v - on_hyperplane))..=(most * on_hyperplane).min(n);
        let intersections = possible.map(|h| h as u32).filter(|&h| self.allows(n as u32, h)).collect();
        CodeType::new(space, n as u32, intersections, most as u32).ok_or_else(|| {
            format!("no word of that length has a weight that is allowed for {}", self.describe())
        })
    }
}
