//! Between messages and the types that they stand for. Reading a message checks it.

use std::sync::Arc;

use segre_geometry::{
    Collineation, Matrix, OrbitMatrix, Parameters, Prescribed, Problem, Sizes, Space, Symmetry,
};
use segre_solver::{Estimate, Interval, Path, Plan, Planned, Range, Split, Tuning};

use crate::v1;

/// A message that does not stand for anything.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub String);

impl Malformed {
    /// For a field that a message must have.
    pub fn missing(field: &str) -> Self {
        Self(format!("the message has no {field}"))
    }
}

impl From<segre_geometry::Error> for Malformed {
    fn from(error: segre_geometry::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<Malformed> for tonic::Status {
    fn from(malformed: Malformed) -> Self {
        Self::invalid_argument(malformed.0)
    }
}

impl From<Parameters> for v1::Parameters {
    fn from(Parameters { n, h1, h2 }: Parameters) -> Self {
        Self { n, h1, h2 }
    }
}

impl From<v1::Parameters> for Parameters {
    fn from(v1::Parameters { n, h1, h2 }: v1::Parameters) -> Self {
        Self { n, h1, h2 }
    }
}

impl v1::Tally {
    /// The size and type that it counts.
    pub fn row(&self) -> Parameters {
        self.parameters.unwrap_or_default().into()
    }
}

impl v1::JobState {
    /// The word for the state on the command line and in JSON.
    pub fn word(self) -> String {
        self.as_str_name().trim_start_matches("JOB_STATE_").to_lowercase()
    }
}

impl v1::Group {
    /// The message for these generators.
    pub fn new(label: &str, generators: &[Collineation]) -> Self {
        let encode = |generator: &Collineation| v1::Collineation {
            entries: generator.matrix().rows().flatten().map(|entry| entry.number() as u32).collect(),
            frobenius: generator.frobenius() as u32,
        };
        Self { label: label.to_owned(), generators: generators.iter().map(encode).collect() }
    }

    /// The generators, checked against the space.
    pub fn collineations(&self, space: &Space) -> Result<Vec<Collineation>, Malformed> {
        let k = space.k();
        let decode = |(i, generator): (usize, &v1::Collineation)| {
            let fault = |cause: String| Malformed(format!("generator {}: {cause}", i + 1));
            let entries: Option<Vec<_>> =
                generator.entries.iter().map(|&x| space.field().element(x as usize)).collect();
            let entries = entries.filter(|entries| entries.len() == k * k);
            let entries =
                entries.ok_or_else(|| fault(format!("it needs {} entries below {}", k * k, space.q())))?;
            Collineation::new(
                space,
                Matrix::from_fn(k, k, |i, j| entries[i * k + j]),
                generator.frobenius as usize,
            )
            .map_err(|error| fault(error.to_string()))
        };
        self.generators.iter().enumerate().map(decode).collect()
    }
}

impl From<&Problem> for v1::Problem {
    fn from(problem: &Problem) -> Self {
        let prescribed = match &problem.prescribed {
            Prescribed::Group { label, generators } => {
                v1::problem::Prescribed::Group(v1::Group::new(label, generators))
            }
            Prescribed::PrimeOrder(prime) => v1::problem::Prescribed::Prime(*prime),
        };
        let (sizes, max_size) = match &problem.sizes {
            Sizes::All => (Vec::new(), None),
            Sizes::UpTo(most) => (Vec::new(), Some(*most)),
            Sizes::Only(sizes) => (sizes.clone(), None),
        };
        Self {
            q: problem.space.q() as u64,
            k: problem.space.k() as u64,
            prescribed: Some(prescribed),
            sizes,
            max_size,
        }
    }
}

impl TryFrom<v1::Problem> for Problem {
    type Error = Malformed;

    fn try_from(problem: v1::Problem) -> Result<Self, Malformed> {
        let space = Arc::new(Space::of_any_dimension(problem.q, problem.k)?);
        let prescribed = match problem.prescribed.ok_or_else(|| Malformed::missing("group or prime"))? {
            v1::problem::Prescribed::Group(group) => {
                Prescribed::Group { generators: group.collineations(&space)?, label: group.label }
            }
            v1::problem::Prescribed::Prime(prime) => Prescribed::PrimeOrder(prime),
        };
        Ok(Self { space, prescribed, sizes: sizes_of(problem.sizes, problem.max_size)? })
    }
}

pub(crate) fn sizes_of(sizes: Vec<u64>, max_size: Option<u64>) -> Result<Sizes, Malformed> {
    match (sizes.is_empty(), max_size) {
        (true, None) => Ok(Sizes::All),
        (true, Some(most)) => Ok(Sizes::UpTo(most)),
        (false, None) => Ok(Sizes::Only(sizes)),
        (false, Some(_)) => Err(Malformed("sizes do not combine with max_size".to_owned())),
    }
}

impl From<&OrbitMatrix> for v1::OrbitMatrix {
    fn from(matrix: &OrbitMatrix) -> Self {
        Self {
            point_sizes: matrix.point_sizes().to_vec(),
            hyperplane_sizes: matrix.hyperplane_sizes().to_vec(),
            entries: matrix.entries().to_vec(),
        }
    }
}

impl TryFrom<v1::OrbitMatrix> for OrbitMatrix {
    type Error = Malformed;

    fn try_from(matrix: v1::OrbitMatrix) -> Result<Self, Malformed> {
        Self::from_parts(matrix.point_sizes, matrix.hyperplane_sizes, matrix.entries)
            .ok_or_else(|| Malformed("the orbit matrix does not fit its orbits".to_owned()))
    }
}

impl v1::Permutation {
    fn new(images: &[u16]) -> Self {
        Self { images: images.iter().map(|&image| image.into()).collect() }
    }

    /// An image that is too large stays too large, so that the solver refuses it.
    fn narrowed(&self) -> Vec<u16> {
        self.images.iter().map(|&image| image.try_into().unwrap_or(u16::MAX)).collect()
    }
}

impl From<&Symmetry> for v1::Symmetry {
    fn from(symmetry: &Symmetry) -> Self {
        let generators = symmetry.generators.iter().map(|images| v1::Permutation::new(images)).collect();
        Self { order: symmetry.order.to_string(), generators }
    }
}

impl v1::Symmetry {
    /// The generators of H, as permutations of the orbits.
    pub fn permutations(&self) -> Vec<Vec<u16>> {
        self.generators.iter().map(v1::Permutation::narrowed).collect()
    }
}

impl From<&Plan> for v1::Plan {
    fn from(plan: &Plan) -> Self {
        let integers = |entries: &Vec<i32>| v1::Integers { entries: entries.clone() };
        Self {
            parameters: Some(plan.parameters.into()),
            order: Some(v1::Permutation::new(&plan.order)),
            inclusion_levels: plan.inclusion_levels as u32,
            basis: plan.basis.iter().map(integers).collect(),
            origin: plan.origin.as_ref().map(integers),
            relaxed_from: plan.tuning.relaxed_depths.start as u32,
            relaxed_to: plan.tuning.relaxed_depths.end as u32,
            tilt: plan.tuning.tilt,
        }
    }
}

/// The solver checks a plan against its matrix, and so refuses one with parts missing.
impl From<v1::Plan> for Plan {
    fn from(plan: v1::Plan) -> Self {
        Self {
            parameters: plan.parameters.unwrap_or_default().into(),
            order: plan.order.unwrap_or_default().narrowed(),
            inclusion_levels: plan.inclusion_levels as usize,
            basis: plan.basis.into_iter().map(|vector| vector.entries).collect(),
            origin: plan.origin.map(|origin| origin.entries),
            tuning: Tuning {
                relaxed_depths: plan.relaxed_from as usize..plan.relaxed_to as usize,
                tilt: plan.tilt,
            },
        }
    }
}

impl From<Path> for v1::Integers {
    fn from(Path(entries): Path) -> Self {
        Self { entries }
    }
}

impl From<v1::Integers> for Path {
    fn from(integers: v1::Integers) -> Self {
        Self(integers.entries)
    }
}

impl From<Range> for v1::Range {
    fn from(range: Range) -> Self {
        Self { start: Some(range.start.into()), end: range.end.map(Into::into) }
    }
}

impl From<v1::Range> for Range {
    fn from(range: v1::Range) -> Self {
        Self { start: range.start.unwrap_or_default().into(), end: range.end.map(Into::into) }
    }
}

impl From<Estimate> for v1::Estimate {
    fn from(estimate: Estimate) -> Self {
        let interval = |Interval { low, likely, high }| Some(v1::Interval { low, likely, high });
        Self {
            nodes: interval(estimate.nodes),
            core_seconds: interval(estimate.core_seconds),
            classes: interval(estimate.classes),
            marks: estimate.marks.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<Planned> for v1::PlannedPiece {
    fn from(Planned { plan, estimate }: Planned) -> Self {
        Self { plan: Some((&plan).into()), estimate: Some(estimate.into()) }
    }
}

impl TryFrom<v1::PlannedPiece> for Planned {
    type Error = Malformed;

    fn try_from(planned: v1::PlannedPiece) -> Result<Self, Malformed> {
        let estimate = planned.estimate.ok_or_else(|| Malformed::missing("estimate"))?;
        let [nodes, core_seconds, classes] = [estimate.nodes, estimate.core_seconds, estimate.classes]
            .map(Option::unwrap_or_default)
            .map(|v1::Interval { low, likely, high }| Interval { low, likely, high });
        let marks = estimate.marks.into_iter().map(Into::into).collect();
        let plan = planned.plan.ok_or_else(|| Malformed::missing("plan"))?.into();
        Ok(Self { plan, estimate: Estimate { nodes, core_seconds, classes, marks } })
    }
}

impl From<Split> for v1::SplitPiece {
    fn from(split: Split) -> Self {
        let child = |child: segre_solver::Child| v1::ChildPiece {
            decisions: child.piece.to_bytes(),
            key: child.key.0,
            times: child.times.to_string(),
        };
        Self { rule: split.rule, children: split.children.into_iter().map(child).collect() }
    }
}
