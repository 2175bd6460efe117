//! A prescribed group, through its orbits.

use std::sync::{Arc, OnceLock};

use crate::limits::MAX_ORBITS;
use crate::line_counts::LineCounts;
use crate::partition::Partition;
use crate::{CodeType, Collineation, Error, Multiset, OrbitMatrix, OrbitSet, Point, PointSet, Space};

/// The orbits of a group G on a space. They are numbered by their least points, so groups with
/// the same orbits get the same numbers and the same orbit matrix.
#[derive(Debug)]
pub struct Orbits {
    space: Arc<Space>,
    generators: Vec<Collineation>,
    pub(crate) permutations: Vec<Vec<u32>>,
    pub(crate) partition: Partition,
    pub(crate) hyperplanes: Partition,
    matrix: OnceLock<OrbitMatrix>,
    /// Built when the first set is classified.
    pub(crate) line_counts: OnceLock<Option<LineCounts>>,
}

impl Orbits {
    /// Fails if the group has more orbits than the limit.
    pub fn new(space: Arc<Space>, generators: Vec<Collineation>) -> Result<Self, Error> {
        Self::or_points(space, generators).and_then(|orbits| match orbits.count() {
            count if count > MAX_ORBITS => Err(Error::TooManyOrbits(count)),
            _ => Ok(orbits),
        })
    }

    /// The same, but the trivial group may have any number of orbits. Past the limit it has no [matrix](Self::matrix).
    pub fn or_points(space: Arc<Space>, generators: Vec<Collineation>) -> Result<Self, Error> {
        let v = space.point_count();
        let (generators, permutations) = drop_idle_generators(&space, generators);
        let partition = Partition::orbits(v, &permutations);
        if partition.cell_count() > MAX_ORBITS && !generators.is_empty() {
            return Err(Error::TooManyOrbits(partition.cell_count()));
        }
        let duals: Vec<_> = generators.iter().map(|g| g.on_hyperplanes(&space)).collect();
        let (hyperplanes, (matrix, line_counts)) = (Partition::orbits(v, &duals), Default::default());
        Ok(Self { space, generators, permutations, partition, hyperplanes, matrix, line_counts })
    }

    /// The space that the group acts on.
    pub fn space(&self) -> &Arc<Space> {
        &self.space
    }

    /// Collineations that have these orbits: those given, less any that joins no orbits.
    pub fn generators(&self) -> &[Collineation] {
        &self.generators
    }

    /// The number of orbits on points, which is also that on hyperplanes.
    pub fn count(&self) -> usize {
        self.partition.cell_count()
    }

    /// The number of points in each orbit.
    pub fn sizes(&self) -> &[u32] {
        &self.partition.sizes
    }

    /// Whether there are few enough orbits for a [matrix](Self::matrix).
    pub fn has_matrix(&self) -> bool {
        self.count() <= MAX_ORBITS
    }

    /// How the orbits on points meet those on hyperplanes.
    ///
    /// # Panics
    /// If [`or_points`](Self::or_points) has passed the limit.
    pub fn matrix(&self) -> &OrbitMatrix {
        self.matrix.get_or_init(|| {
            assert!(self.has_matrix(), "so many orbits have no matrix");
            let (count, mut entries) = (self.count(), vec![0; self.count().pow(2)]);
            for (j, &hyperplane) in self.hyperplanes.leaders.iter().enumerate() {
                for point in self.space.hyperplane(hyperplane as usize) {
                    entries[self.orbit_of(point) * count + j] += 1;
                }
            }
            OrbitMatrix::from_parts(self.sizes().to_vec(), self.hyperplanes.sizes.clone(), entries)
                .expect("a group has as many orbits on hyperplanes as on points")
        })
    }

    /// The exact check: whether a multiset of these orbits is of the type.
    pub fn is_solution(&self, code_type: &CodeType, orbits: &Multiset) -> bool {
        let size: u64 =
            orbits.iter().map(|(orbit, times)| u64::from(self.sizes()[orbit]) * u64::from(times)).sum();
        size == code_type.n().into()
            && orbits.greatest_multiplicity() <= code_type.multiplicity()
            && self.intersections(orbits).into_iter().all(|count| code_type.allows(count))
    }

    /// The points of a multiset of orbits on a hyperplane of each orbit.
    pub(crate) fn intersections(&self, orbits: &Multiset) -> Vec<u32> {
        if !self.has_matrix() {
            return self.space.hyperplane_sums(&orbits.to_dense(self.count()));
        }
        self.matrix().intersections(orbits)
    }

    /// The points of a multiset of orbits.
    pub fn points_of(&self, orbits: &Multiset) -> Multiset {
        let times = orbits.to_dense(self.count());
        Multiset::new(self.space.points().map(|point| (point.index(), times[self.orbit_of(point)])))
    }

    /// The number of a point's orbit, from 0.
    pub fn orbit_of(&self, point: Point) -> usize {
        self.partition.cell_of[point.index()] as usize
    }

    /// The points of these orbits.
    pub fn union(&self, set: &OrbitSet) -> PointSet {
        PointSet::new(&self.space, self.space.points().filter(|&point| set.contains(self.orbit_of(point))))
    }
}

/// Leaves out each map that joins no two orbits of those before it, so that a file that lists a whole group costs no more
/// than its generators. The maps that are kept may generate a smaller group, but it has the same orbits on points, and so
/// the same invariant sets. Its orbits on hyperplanes are parts of the larger group's, and are the same too, since each
/// group has as many of them as it has orbits on points.
fn drop_idle_generators(space: &Space, all: Vec<Collineation>) -> (Vec<Collineation>, Vec<Vec<u32>>) {
    let (mut kept, mut permutations) = (Vec::new(), Vec::new());
    let mut count = space.point_count();
    for generator in all {
        permutations.push(generator.on_points(space));
        let joined = Partition::orbits(space.point_count(), &permutations).cell_count();
        if joined < count {
            kept.push(generator);
            count = joined;
        }
        permutations.truncate(kept.len());
    }
    (kept, permutations)
}
