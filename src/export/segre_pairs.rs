//! Sets as points of the Segre variety. A canonical form need not be invariant under τ, so these come
//! from the stored solutions of a job whose orbits are unions of those of τ.

use segre_coordinator::{Database, StoredClass, StoredJob, StoredSize};
use segre_geometry::{Collineation, Multiplicity, OrbitSet, PointSet, SegrePair, SegreVariety, Space};

use crate::error::{Error, Result};
use crate::selection::Selection;

#[derive(Default)]
pub struct SegreSource {
    jobs: Vec<StoredJob>,
}

pub fn pairs(space: &Space, set: &PointSet) -> Option<Vec<SegrePair>> {
    SegreVariety::new(space).ok()?.pairs(set)
}

/// Says why a job's sets have no Segre coordinates, if they have none.
pub fn check_job(job: &StoredJob) -> Result<()> {
    let (orbits, space) = (&job.case.orbits, job.case.orbits.space());
    SegreVariety::new(space).map_err(Error::invalid)?;
    if job.conditions.multiplicity != Multiplicity::AtMost(1) {
        return Err(Error::Invalid(format!(
            "job {} has no Segre coordinates: they are for projective codes",
            job.id
        )));
    }
    let tau = Collineation::tau(space)?;
    let has_tau =
        space.points().all(|point| orbits.orbit_of(point) == orbits.orbit_of(tau.image(space, point)));
    if !has_tau {
        return Err(Error::Invalid(format!(
            "job {} has no Segre coordinates: they need a group that contains tau, as with --group tau",
            job.id
        )));
    }
    Ok(())
}

impl SegreSource {
    pub async fn where_possible(selection: &Selection) -> Result<Self> {
        let mut source = Self::all(selection).await?;
        source.jobs.retain(|job| check_job(job).is_ok());
        Ok(source)
    }

    pub async fn required(selection: &Selection) -> Result<Self> {
        if !selection.finds.is_empty() {
            return Err(Error::invalid(
                "the sets of a find have no Segre coordinates: choose jobs with --job",
            ));
        }
        let source = Self::all(selection).await?;
        source.jobs.iter().try_for_each(check_job)?;
        Ok(source)
    }

    async fn all(selection: &Selection) -> Result<Self> {
        let mut jobs = Vec::new();
        for job in &selection.status.jobs {
            jobs.push(selection.database.job(job.id).await?);
        }
        Ok(Self { jobs })
    }

    /// A member of the class that τ fixes, if one of the jobs found it.
    pub async fn invariant_set(&self, database: &Database, class: &StoredClass) -> Result<Option<PointSet>> {
        for job in &self.jobs {
            if let Some(set) = invariant_set(database, job, class).await? {
                return Ok(Some(set));
            }
        }
        Ok(None)
    }
}

pub async fn invariant_set(
    database: &Database,
    job: &StoredJob,
    class: &StoredClass,
) -> Result<Option<PointSet>> {
    // With conditions a job has one row for each n, which allows more than the class has.
    let has_class = |size: &&StoredSize| match job.conditions.is_two_weight() {
        true => size.parameters == class.parameters,
        false => size.parameters.n == class.parameters.n,
    };
    let Some(size) = job.sizes.iter().find(has_class) else {
        return Ok(None);
    };
    let (orbits, solution) = (&job.case.orbits, database.solution_of(size.id, class).await?);
    let set = solution.and_then(|solution| OrbitSet::from_bytes(&solution.orbits, orbits.count()));
    Ok(set.map(|set| orbits.union(&least_image(job, set))))
}

/// Which member of its H-orbit a search finds depends on the plan. The least is the same on every run.
fn least_image(job: &StoredJob, set: OrbitSet) -> OrbitSet {
    /// Under `tau` itself a set has a few thousand images at the most, and larger groups have fewer orbits.
    const MOST_IMAGES: usize = 100_000;
    let count = job.case.orbits.count();
    let generators: Vec<Vec<u16>> = (job.symmetry.generators.iter().map(|generator| &generator.images))
        .filter(|images| images.len() == count && images.iter().all(|&image| (image as usize) < count))
        .map(|images| images.iter().map(|&image| image as u16).collect())
        .collect();
    set.images(&generators, MOST_IMAGES).and_then(|images| images.into_iter().min()).unwrap_or(set)
}
