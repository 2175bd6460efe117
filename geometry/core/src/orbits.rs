//! A prescribed group, through its orbits.

use std::sync::{Arc, OnceLock};

use crate::limits::MAX_ORBITS;
use crate::line_counts::LineCounts;
use crate::partition::Partition;
use crate::{Collineation, Error, OrbitMatrix, OrbitSet, Point, PointSet, Space};

/// The orbits of a group G on a space. They are numbered by their least points, so groups with
/// the same orbits get the same numbers and the same orbit matrix.
#[derive(Debug)]
pub struct Orbits {
    space: Arc<Space>,
    generators: Vec<Collineation>,
    pub(crate) permutations: Vec<Vec<u32>>,
    pub(crate) partition: Partition,
    pub(crate) hyperplanes: Partition,
    matrix: OrbitMatrix,
    /// Built when the first set is classified.
    pub(crate) line_counts: OnceLock<Option<LineCounts>>,
}

impl Orbits {
    /// Fails if the group has more orbits than the limit.
    pub fn new(space: Arc<Space>, generators: Vec<Collineation>) -> Result<Self, Error> {
        let v = space.point_count();
        let (generators, permutations) = drop_idle_generators(&space, generators);
        let partition = Partition::orbits(v, &permutations);
        let count = partition.cell_count();
        if count > MAX_ORBITS {
            return Err(Error::TooManyOrbits(count));
        }

        let duals: Vec<_> = generators.iter().map(|g| g.on_hyperplanes(&space)).collect();
        let hyperplanes = Partition::orbits(v, &duals);
        let mut entries = vec![0; count * count];
        for (j, &hyperplane) in hyperplanes.leaders.iter().enumerate() {
            for point in space.hyperplane(hyperplane as usize) {
                entries[partition.cell_of[point.index()] as usize * count + j] += 1;
            }
        }
        let matrix = OrbitMatrix::from_parts(partition.sizes.clone(), hyperplanes.sizes.clone(), entries)
            .expect("a group has as many orbits on hyperplanes as on points");
        Ok(Self {
            space,
            generators,
            permutations,
            partition,
            hyperplanes,
            line_counts: OnceLock::new(),
            matrix,
        })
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

    /// How the orbits on points meet those on hyperplanes.
    pub fn matrix(&self) -> &OrbitMatrix {
        &self.matrix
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
