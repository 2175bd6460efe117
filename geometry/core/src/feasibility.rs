//! Which (n, h1, h2) a job searches.

use crate::limits::{MAX_LENGTH, MAX_SIZES};
use crate::{CodeType, Conditions, Error, Multiplicity, Orbits, Parameters, Space};

/// The sizes that a user asks for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Sizes {
    /// Every size up to half the space. Larger sets are the complements of these.
    All,
    /// As [`All`](Self::All), but no size above this one.
    UpTo(u64),
    /// These sizes, above half the space too.
    Only(Vec<u64>),
}

impl Space {
    /// The parameters that pass every condition that does not involve a group, in increasing order.
    pub fn feasible(&self, sizes: &Sizes) -> Vec<Parameters> {
        let v = if self.k() < 3 { 0 } else { self.point_count() as u64 };
        let mut sizes: Vec<_> = match sizes {
            Sizes::All => (1..=v / 2).collect(),
            Sizes::UpTo(most) => (1..=(v / 2).min(*most)).collect(),
            Sizes::Only(sizes) => sizes.iter().copied().filter(|&n| n < v).collect(),
        };
        sizes.sort_unstable();
        sizes.dedup();
        let mut rows: Vec<_> = sizes.into_iter().flat_map(|n| self.types_of_size(n as u32)).collect();
        rows.sort_unstable();
        rows
    }

    /// Whether a row is [feasible](Self::feasible). Then any multiset of n points whose intersection numbers lie from h1
    /// to h2 is a set that has only those two, so a class is a two-weight code exactly if it is filed under such a row.
    ///
    /// For a feasible row, Σ (h − h1)(h − h2) over all hyperplanes is zero for every set of n points. A repeated point
    /// keeps Σ h and raises Σ h², so the sum is then positive. But no term is positive, and one is zero only at h1 or h2.
    pub fn is_feasible(&self, row: Parameters) -> bool {
        self.feasible(&Sizes::Only(vec![row.n.into()])).contains(&row)
    }

    /// Every type (h1, h2) that a spanning set of this size can have.
    ///
    /// Let θ₀ = v, θ₁ and θ₂ count the points of a subspace of codimension 0, 1 and 2. A point lies on θ₁ hyperplanes and
    /// two points on θ₂, so the counts h on all hyperplanes have Σ h = nθ₁ and Σ h(h − 1) = n(n − 1)θ₂. With h2 = h1 + d,
    /// every term of Σ (h − h1)(h − h2) is zero, and for each d that is a quadratic equation in h1.
    ///
    /// Only the d that divide q^(k−2) need be tried. The hyperplanes through a point of the set hold q^(k−2) more of its
    /// points between them than those through any other point, and the two totals differ by a multiple of d.
    ///
    /// Last, Σ (h − h1) is d times the number of hyperplanes with h2 points, which lies strictly between 0 and v.
    fn types_of_size(&self, size: u32) -> Vec<Parameters> {
        let (space, field) = (self.dimensions(), self.field());
        let [v, hyperplane, secundum] = [0, 1, 2].map(|codimension| i128::from(space.points(codimension)));
        let n = i128::from(size);
        let sum_of_h = n * hyperplane;
        let sum_of_squares = sum_of_h + n * (n - 1) * secundum;

        let mut rows = Vec::new();
        for exponent in 0..=field.degree() * (self.k() - 2) {
            let d = (field.characteristic() as i128).pow(exponent as u32);
            // Σ (h − h1)(h − h1 − d) = v·h1² + b·h1 + c.
            let (b, c) = (v * d - 2 * sum_of_h, sum_of_squares - d * sum_of_h);
            let Some(root) = (b * b - 4 * v * c).checked_isqrt() else { continue };
            for h1 in [(-b - root) / (2 * v), (-b + root) / (2 * v)] {
                if h1 < 0 || h1 + d > hyperplane || h1 + d >= n || v * h1 * h1 + b * h1 + c != 0 {
                    continue;
                }
                let row = Parameters { n: size, h1: h1 as u32, h2: (h1 + d) as u32 };
                let excess = i128::from(row.excess(space));
                if excess % d == 0 && 0 < excess && excess < d * v && !rows.contains(&row) {
                    rows.push(row);
                }
            }
        }
        rows
    }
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

impl Orbits {
    /// The feasible parameters whose n is a sum of orbit sizes. Named sizes that have none are passed over.
    pub fn feasible(&self, sizes: &Sizes) -> Vec<Parameters> {
        self.rows(&Conditions::default(), sizes).unwrap_or_default()
    }

    /// The rows under some conditions whose n is a sum of orbit sizes, each taken as often as is allowed.
    pub fn rows(&self, conditions: &Conditions, sizes: &Sizes) -> Result<Vec<Parameters>, Error> {
        let mut rows = conditions.rows(self.space(), sizes)?;
        let longest = rows.iter().map(|row| row.n).max().unwrap_or(0);
        let most = match conditions.multiplicity {
            Multiplicity::AtMost(most) => most,
            Multiplicity::Any => longest,
        };
        // By how many copies of the last orbit size each length is first reached. `None` if it is not.
        let mut copies = vec![None; longest as usize + 1];
        copies[0] = Some(0_u64);
        let mut sizes = self.sizes().to_vec();
        sizes.sort_unstable();
        for equal in sizes.chunk_by(|a, b| a == b) {
            let (size, stock) = (equal[0] as usize, equal.len() as u64 * u64::from(most));
            for length in 0..copies.len() {
                let by_one_more =
                    length.checked_sub(size).and_then(|shorter| copies[shorter]).filter(|&used| used < stock);
                copies[length] = copies[length].map(|_| 0).or(by_one_more.map(|used| used + 1));
            }
        }
        rows.retain(|row| copies[row.n as usize].is_some());
        Ok(rows)
    }
}

impl Sizes {
    /// Refuses a named size that none of `rows` has, and says why.
    pub fn require_among(&self, space: &Space, rows: &[Parameters]) -> Result<(), Error> {
        self.require_under(&Conditions::default(), space, rows)
    }

    pub(crate) fn require_under(
        &self,
        conditions: &Conditions,
        space: &Space,
        rows: &[Parameters],
    ) -> Result<(), Error> {
        let Self::Only(sizes) = self else { return Ok(()) };
        let Some(&size) = sizes.iter().find(|&&size| rows.iter().all(|row| u64::from(row.n) != size)) else {
            return Ok(());
        };
        let reason = if !conditions.is_two_weight() {
            conditions
                .of_length(space, size)
                .err()
                .unwrap_or_else(|| "it is not a sum of orbit sizes".to_owned())
        } else if size >= space.point_count() as u64 {
            format!("{space} has only {} points", space.point_count())
        } else if space.feasible(&Self::Only(vec![size])).is_empty() {
            format!("no intersection numbers h1 < h2 < n satisfy the counting conditions in {space}")
        } else {
            "it is not a sum of orbit sizes".to_owned()
        };
        Err(Error::InfeasibleSize { size, reason })
    }
}
