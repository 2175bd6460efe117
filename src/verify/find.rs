//! The table of a find: its sets, the claim of each row, and its groups without sets.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use segre_coordinator::status::JobStatus;
use segre_coordinator::status::{Existence, ExistenceRow, FindStatus};
use segre_coordinator::{Database, JobId, StoredGroup, StoredSet};
use segre_geometry::{Canonical, Orbits, Parameters, PointSet, Space};
use segre_solver::{Trial, Watch};

use super::findings::{Faults, Findings};
use super::options::VerifyOptions;
use crate::control::Control;
use crate::error::Result;
use crate::view::{counted, existence, list};

/// A group is searched again with this effort: the most, and so with another basis than most had at first.
const EFFORT: u32 = 3;

/// The `failed_jobs` have faults of their own, and so prove nothing.
pub(super) async fn check(
    database: &Database,
    find: &FindStatus,
    failed_jobs: &[JobId],
    options: &VerifyOptions,
    control: &Control,
) -> Result<Findings> {
    let mut findings = Findings::titled(existence::heading(find));
    let space = Arc::new(Space::new(find.space.q.into(), find.space.k.into())?);
    if let Some(scope) = existence::scope(find) {
        findings.leave_out(&scope);
    }

    control.report(0.0, format!("checking the sets of {space}"));
    let (mut faults, mut sets) = (Faults::default(), 0);
    let mut page = database.found_sets(find.space, None).await?;
    while !page.is_empty() {
        for (set, outcome) in
            page.iter().zip(page.par_iter().map(|set| check_set(&space, set)).collect::<Vec<_>>())
        {
            if let Err(what) = outcome {
                faults.at(set.class.parameters, format_args!("class {}: {what}", set.class.id));
            }
        }
        sets += page.len() as u64;
        page = database.found_sets(find.space, page.last()).await?;
    }
    let sets = counted(sets, "set", "sets");
    findings.conclude(format_args!("{sets}: intersection numbers, group, form, id and stabiliser"), faults);

    findings.skip(
        "the reasons of the rows that exist, which say how each set was found, and the stored generators of its stabiliser",
    );

    check_rows(database, &space, find, failed_jobs, options, &mut findings).await?;
    if find.count(Existence::Open) > 0 {
        findings.skip(format_args!(
            "{}, of which nothing is claimed",
            counted(find.count(Existence::Open) as u64, "open row", "open rows")
        ));
    }
    check_groups(database, &space, find, options, control, &mut findings).await?;
    Ok(findings)
}

fn check_set(space: &Space, stored: &StoredSet) -> Result<(), &'static str> {
    let class = &stored.class;
    let set = PointSet::from_bytes(space, &stored.points);
    let set = set
        .filter(|set| class.space == space.dimensions() && set.parameters(space) == Some(class.parameters));
    let set = set.ok_or("its points are not a set of this size and type")?;
    if !stored.generators.collineations(space).is_ok_and(|group| set.is_invariant(space, &group)) {
        return Err("its group does not keep it");
    }
    let canonical = Canonical::of_set(space, &set);
    if canonical.id() != class.id || class.form(space).ok() != Some(canonical.form()) {
        return Err("recomputing does not give its id and its canonical form");
    }
    if *canonical.stabiliser_order() != class.stabiliser {
        return Err("recomputing does not give its stabiliser order");
    }
    Ok(())
}

/// What a row's claim rests on, besides its sets.
enum Ground {
    /// It is open, or claims only the sets that it shows.
    Nothing,
    /// An argument from the parameters alone, which has been made again.
    Obstruction,
    /// The complete search of this job, by which the row has no sets, or no further classes.
    Search(JobId),
}

async fn check_rows(
    database: &Database,
    space: &Space,
    find: &FindStatus,
    failed_jobs: &[JobId],
    options: &VerifyOptions,
    findings: &mut Findings,
) -> Result<()> {
    let (classes, jobs) =
        (database.count_rows_again(find.space).await?, database.statuses_with_no_group(find.space).await?);
    let (mut faults, mut obstructed, mut by_search) = (Faults::default(), 0, BTreeMap::<_, Vec<_>>::new());
    for row in &find.rows {
        let classes = classes.get(&row.parameters).copied().unwrap_or(0);
        match check_row(space, row, classes, &jobs, failed_jobs) {
            Ok(Ground::Nothing) => {}
            Ok(Ground::Obstruction) => obstructed += 1,
            Ok(Ground::Search(job)) => by_search.entry(job).or_default().push(row.parameters.n),
            Err(what) => faults.at(row.parameters, what),
        }
    }
    let obstructed = counted(obstructed, "row", "rows");
    findings.conclude(
        format_args!(
            "that each row has the classes that it counts; the arguments from parameters alone, made again, for \
             {obstructed}; and that any other claim names a search that is recorded as complete"
        ),
        faults,
    );
    // A search that was repeated in full is listed as checked in the section of its job.
    for (job, sizes) in by_search.into_iter().filter(|_| !options.repeats_every_search()) {
        findings.skip(format_args!(
            "that n = {} has no set, or no further class: this rests on the search of job {job}, which was not \
             repeated in full (--rerun 1 or --replan)",
            list(sizes, ", ")
        ));
    }
    Ok(())
}

/// The classes and the jobs themselves are checked elsewhere.
fn check_row(
    space: &Space,
    row: &ExistenceRow,
    classes: u64,
    jobs: &[JobStatus],
    failed_jobs: &[JobId],
) -> Result<Ground, String> {
    let parameters = row.parameters;
    if !space.is_feasible(parameters) {
        return Err("it is no feasible row".to_owned());
    }
    if classes != row.classes {
        return Err(format!("the catalogue holds {classes} classes, but the table says {}", row.classes));
    }
    let related = parameters.relatives(space.dimensions()).into_iter().map(|(_, other)| other);
    let related: Vec<_> = related.chain([parameters]).collect();
    let obstruction = parameters.obstruction(space.dimensions());
    let is_obstructed = obstruction.as_ref().is_some_and(|proof| proof.to_string() == row.reason);

    let (mut has_empty_search, mut ground) = (false, Ground::Nothing);
    for (job, tally) in jobs.iter().flat_map(|job| job.classified().map(|tally| (job.id, tally))) {
        let (is_own, is_empty) =
            (tally.row == parameters, tally.classes == 0 && related.contains(&tally.row));
        if is_own && tally.classes != classes {
            return Err(format!(
                "the catalogue holds {classes} classes, but the complete search of job {job} has {}",
                tally.classes
            ));
        }
        if (is_own || is_empty) && !is_obstructed && failed_jobs.contains(&job) {
            return Err(format!("it rests on job {job}, which has faults"));
        }
        has_empty_search |= is_empty;
        if is_own || is_empty {
            ground = Ground::Search(job);
        }
    }
    match row.existence {
        Existence::Exists if has_empty_search || obstruction.is_some() => {
            Err("it has both a set and a proof that there is none".to_owned())
        }
        Existence::Impossible if !has_empty_search && !is_obstructed => {
            Err(format!("recomputing does not give its proof: {}", row.reason))
        }
        _ if is_obstructed => Ok(Ground::Obstruction),
        _ => Ok(ground),
    }
}

async fn check_groups(
    database: &Database,
    space: &Arc<Space>,
    find: &FindStatus,
    options: &VerifyOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    let (share, seed) = options.rerun.map_or((0.0, 0), |rerun| (rerun.share, rerun.seed));
    let mut rng = StdRng::seed_from_u64(seed.into());
    let (mut counts, mut faults) = (BTreeMap::<Parameters, u64>::new(), Faults::default());
    let (mut repeated, mut unfinished, mut passed_over) = (0, 0, 0);
    let mut page = database.groups_without_sets(find.space, 0).await?;
    while let Some(last) = page.last().map(|group| group.id) {
        control.report(1.0, format!("checking the groups of {space}"));
        for &row in page.iter().flat_map(|group| &group.empty_rows) {
            *counts.entry(row).or_default() += 1;
        }
        passed_over += page.extract_if(.., |_| !rng.random_bool(share)).count() as u64;
        let again = |group| control.check().map(|()| search_again(space, group, seed));
        for (group, outcome) in page.iter().zip(page.par_iter().map(again).collect::<Result<Vec<_>>>()?) {
            match outcome {
                Ok(true) => repeated += 1,
                Ok(false) => unfinished += 1,
                Err(what) => faults.add(format_args!("group {}: {what}", group.id)),
            }
        }
        page = database.groups_without_sets(find.space, last).await?;
    }
    if options.rerun.is_some() {
        let groups = counted(repeated, "group", "groups");
        findings.conclude(
            format_args!("that {groups} without sets, chosen with seed {seed}, give none again"),
            faults,
        );
    }
    if passed_over > 0 {
        let groups = counted(passed_over, "group", "groups");
        findings.skip(format_args!("that the groups without sets have none, for {groups} (--rerun 1)"));
    }
    if unfinished > 0 {
        findings.skip(format_args!(
            "{} whose second search found nothing, but did not end",
            counted(unfinished, "group", "groups")
        ));
    }

    let mut faults = Faults::default();
    for row in &find.rows {
        let (stored, claimed) = (counts.get(&row.parameters).copied().unwrap_or(0), row.groups_without);
        if stored != claimed {
            faults.at(
                row.parameters,
                format_args!("{stored} groups without sets are stored, but the table says {claimed}"),
            );
        }
    }
    findings.conclude("each row's number of groups without sets, against the stored list of them", faults);
    findings.skip("that no two groups of that list are conjugate; the number of groups tried, and the time");
    Ok(())
}

/// Returns whether every row was searched to the end again.
fn search_again(space: &Arc<Space>, group: &StoredGroup, seed: u32) -> Result<bool, String> {
    let generators = group.generators.collineations(space).map_err(|error| error.0)?;
    let orbits = Orbits::new(space.clone(), generators).map_err(|error| error.to_string())?;
    let mut trial = Trial::first(Watch::default());
    (trial.effort, trial.seed) = (EFFORT, seed.into());
    let results = trial.run(orbits.matrix(), &group.empty_rows).map_err(|error| error.to_string())?;
    match results.iter().find(|tried| !tried.sets.is_empty()) {
        Some(tried) => Err(format!("it keeps a set with {}", tried.row)),
        None => Ok(results.iter().all(|tried| tried.is_exhausted)),
    }
}
