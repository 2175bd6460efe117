//! What one tree solves: a size, a piece of one, a section or a lift, with everything that is decided taken out.
//!
//! The unknowns are the open point orbits, numbered from 0, and each has a *box*: it lies between 0 and a bound, which
//! for a set is 1. A hyperplane whose count is known gives an equation. Every other hyperplane's count lies in one common window, and in one residue class.

use multiversion::multiversion;
use segre_geometry::{CodeType, Multiset, OrbitMatrix, OrbitSet, Parameters};

use crate::PlanError;
use crate::counts::{Counts, Decision};
use crate::vector::{Vector, add_row};

/// Σ coefficients\[i\]·xᵢ = value.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equation {
    pub coefficients: Vec<u32>,
    pub value: i64,
}

impl Equation {
    pub fn left_side(&self, x: &[i64]) -> i64 {
        x.iter().zip(&self.coefficients).map(|(x, &c)| x * i64::from(c)).sum()
    }
}

/// Some of a system's runs. Each hyperplane belongs to a class of hyperplanes that all meet these runs as it does, and that
/// together meet every other run evenly.
#[derive(Debug, Clone)]
pub(crate) struct Flat {
    /// By run.
    pub holds: Vec<bool>,
    /// By hyperplane, how many more decided points it holds than the mean of its class.
    pub surplus: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct System {
    /// The number in the orbit matrix of each open point orbit.
    pub orbits: Vec<u16>,
    /// The same for the open hyperplane orbits.
    pub hyperplanes: Vec<usize>,
    /// What every solution holds, beside its unknowns.
    pub included: Multiset,
    /// The bound of each unknown's box. No vector of the lattice may change Σ sᵢ·most\[i\]·xᵢ, so that the middle of the
    /// boxes is as good a centre for the counts as for the unknowns. Equal bounds ensure that.
    pub most: Vec<u32>,
    pub point_sizes: Vec<u32>,
    pub hyperplane_sizes: Vec<u32>,
    /// The orbit matrix on the open orbits of both kinds, row by row.
    pub entries: Vec<u32>,
    /// On open hyperplane j, the open orbits hold `least[j]` points, or up to `width` more, in multiples of `step`.
    pub least: Vec<i64>,
    pub width: u32,
    pub step: u32,
    /// By how far it exceeds `least`, whether a count is allowed. Empty if all multiples of the step are.
    pub allowed: Vec<bool>,
    /// Whether the window says anything. If not, the hyperplanes serve only for their congruences, and need not be all.
    pub has_window: bool,
    /// The first is the size.
    pub equations: Vec<Equation>,
    /// If not empty, the unknowns fall into so many runs of one length. Each has equal boxes, and the equations give it this sum.
    pub run_sums: Vec<i64>,
    /// Each lies in the one before.
    pub flats: Vec<Flat>,
    /// q^(k−2), by which the orbit matrix scales the squared length of any vector of size zero.
    pub scale: f64,
}

impl System {
    /// A size of which nothing is decided, if the parameters can be those of a set.
    pub fn whole(matrix: &OrbitMatrix, row: Parameters) -> Result<Self, PlanError> {
        let (Parameters { n, h1, h2 }, count) = (row, matrix.orbit_count());
        if !(h1 < h2 && h2 < n && n < matrix.point_count() && h2 - h1 < 1 << 16) {
            return Err(PlanError::Misshapen);
        }
        Ok(Self::new(matrix, &vec![Decision::Open; count], &Counts::of_type(count, &row.into())))
    }

    pub fn new(matrix: &OrbitMatrix, points: &[Decision], counts: &Counts) -> Self {
        let count = matrix.orbit_count();
        let orbits: Vec<u16> =
            (0..count as u16).filter(|&i| points[usize::from(i)] == Decision::Open).collect();
        let included: OrbitSet = (0..count).filter(|&i| points[i] == Decision::In).collect();
        let mut held = vec![0; count];
        for orbit in included.orbits() {
            add_row(&mut held, matrix.row(orbit));
        }
        let (open, known): (Vec<_>, Vec<_>) = (0..count).partition(|&j| counts.low[j] < counts.high[j]);
        let low = open.iter().map(|&j| counts.low[j]).min().unwrap_or(0);
        let high = open.iter().map(|&j| counts.high[j]).max().unwrap_or(0);

        let rows = || orbits.iter().map(|&orbit| matrix.row(orbit.into()));
        let point_sizes: Vec<_> =
            orbits.iter().map(|&orbit| matrix.point_sizes()[usize::from(orbit)]).collect();
        let size_held: u32 = included.orbits().map(|orbit| matrix.point_sizes()[orbit]).sum();
        let value = i64::from(counts.size) - i64::from(size_held);
        let mut equations = vec![Equation { coefficients: point_sizes.clone(), value }];
        for j in known {
            let value = i64::from(counts.low[j]) - i64::from(held[j]);
            equations.push(Equation { coefficients: rows().map(|row| row[j]).collect(), value });
        }

        let v = f64::from(matrix.point_count());
        let on_hyperplane: f64 = (0..count).map(|orbit| f64::from(matrix.row(orbit)[0])).sum();
        Self {
            included: (&included).into(),
            most: vec![1; orbits.len()],
            allowed: Vec::new(),
            has_window: true,
            run_sums: Vec::new(),
            flats: Vec::new(),
            hyperplane_sizes: open.iter().map(|&j| matrix.hyperplane_sizes()[j]).collect(),
            entries: rows().flat_map(|row| open.iter().map(|&j| row[j])).collect(),
            least: open.iter().map(|&j| i64::from(low) - i64::from(held[j])).collect(),
            width: (high - low) as u32,
            step: counts.step as u32,
            scale: (v - on_hyperplane) * on_hyperplane / (v - 1.0),
            hyperplanes: open.clone(),
            equations,
            point_sizes,
            orbits,
        }
    }

    /// Allows the multiplicities of a type, and only its intersection numbers. The window must be the type's own.
    pub fn of_type(mut self, code_type: &CodeType, most: u32) -> Self {
        let Parameters { h1, h2, .. } = code_type.window();
        if code_type.intersections().len() as u32 <= (h2 - h1) / self.step {
            self.allowed = (h1..=h2).map(|count| code_type.allows(count)).collect();
        }
        self.most.fill(most);
        self
    }

    /// Adds the equation that `count` points of the set lie in these orbits of the matrix.
    pub fn require(&mut self, matrix: &OrbitMatrix, orbits: &OrbitSet, count: u32) {
        let size = |orbit: usize| if orbits.contains(orbit) { matrix.point_sizes()[orbit] } else { 0 };
        let held: u32 = self.included.iter().map(|(orbit, _)| size(orbit)).sum();
        self.equations.push(Equation {
            coefficients: self.orbits.iter().map(|&orbit| size(orbit.into())).collect(),
            value: i64::from(count) - i64::from(held),
        });
    }

    /// The number of unknowns.
    pub fn orbit_count(&self) -> usize {
        self.orbits.len()
    }

    /// The length of the vectors of the search, which have an entry for each open orbit of one kind.
    pub fn longer_side(&self) -> usize {
        self.orbits.len().max(if self.has_window { self.hyperplanes.len() } else { 0 })
    }

    /// The points in the open orbits.
    pub fn point_count(&self) -> u32 {
        self.point_sizes.iter().sum()
    }

    /// How many of those points a solution takes.
    pub fn size(&self) -> i64 {
        self.equations[0].value
    }

    pub fn row(&self, orbit: usize) -> &[u32] {
        &self.entries[orbit * self.hyperplanes.len()..][..self.hyperplanes.len()]
    }

    /// xM, on the open hyperplanes.
    pub fn intersections(&self, x: &[i64]) -> Vector {
        let mut sums = vec![0; self.hyperplanes.len()];
        for (orbit, &times) in x.iter().enumerate().filter(|(_, times)| **times != 0) {
            add_multiple_of_row(&mut sums, times as i32, self.row(orbit));
        }
        sums
    }

    /// Whether x satisfies the equations and the congruences.
    pub fn is_in_coset(&self, x: &[i64]) -> bool {
        self.satisfies(x, 1)
    }

    /// Whether x satisfies them with zero on the right, as the difference of two solutions does.
    pub fn is_in_lattice(&self, x: &[i64]) -> bool {
        self.satisfies(x, 0)
    }

    fn satisfies(&self, x: &[i64], right_sides: i64) -> bool {
        let mut counts = self.intersections(x).into_iter().zip(&self.least);
        self.equations.iter().all(|equation| equation.left_side(x) == right_sides * equation.value)
            && counts.all(|(count, least)| (count - right_sides * least) % i64::from(self.step) == 0)
    }

    /// The exact check.
    pub fn is_solution(&self, x: &[i32], counts: &mut Vec<u32>) -> bool {
        let holds = |equation: &Equation| {
            let terms = x.iter().zip(&equation.coefficients).map(|(&x, &c)| i64::from(x) * i64::from(c));
            terms.sum::<i64>() == equation.value
        };
        if !(x.iter().zip(&self.most).all(|(&x, &most)| x as u32 <= most) && self.equations.iter().all(holds))
        {
            return false;
        }
        // The size is right, so no count is large.
        counts.clear();
        counts.resize(self.hyperplanes.len(), 0);
        for (orbit, &times) in x.iter().enumerate() {
            (0..times).for_each(|_| add_row(counts, self.row(orbit)));
        }
        let mut excesses = counts.iter().zip(&self.least).map(|(&count, least)| i64::from(count) - least);
        let (width, step) = (i64::from(self.width), i64::from(self.step));
        if !self.allowed.is_empty() {
            excesses.all(|excess| self.allowed.get(excess as usize) == Some(&true))
        } else if width == step {
            // Which end of the window a count lies at cannot be predicted, so there is no branch on it.
            excesses.fold(true, |all, excess| all & ((excess == 0) | (excess == width)))
        } else {
            excesses.all(|excess| (0..=width).contains(&excess) && (step == 1 || excess % step == 0))
        }
    }

    /// The orbits of a solution, together with those that were decided.
    pub fn orbits_of(&self, x: &[i32]) -> Multiset {
        let open = self.orbits.iter().zip(x).map(|(&orbit, &times)| (orbit.into(), times as u32));
        Multiset::new(open.chain(self.included.iter()))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_multiple_of_row(sums: &mut [i64], times: i32, row: &[u32]) {
    for (sum, &entry) in sums.iter_mut().zip(row) {
        // 32 bits times 17, at most 2¹¹ times over.
        *sum = sum.wrapping_add(i64::from(times).wrapping_mul(i64::from(entry as i32)));
    }
}
