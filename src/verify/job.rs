//! The checks of one job, in their order.

use segre_coordinator::Database;
use segre_coordinator::status::JobStatus;
use segre_solver::Pieces;

use super::findings::{Faults, Findings};
use super::options::VerifyOptions;
use super::pieces::{Audit, Summed};
use super::{definition, label, recount, replan, rerun, sets, tiling};
use crate::control::Control;
use crate::error::Result;
use crate::view::{Scope, list};

pub(super) async fn check(
    database: &Database,
    status: &JobStatus,
    options: &VerifyOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    let job = database.job(status.id).await?;
    findings.leave_out(&Scope::of_job(status));
    label::check(&job.case, findings);
    if !definition::check(database, &job, status, findings).await? {
        findings.skip("the rest of this job, which rests on its definition");
        return Ok(());
    }

    let (mut set_faults, mut count_faults, mut tiling_faults) =
        (Faults::default(), Faults::default(), Faults::default());
    let (mut piece_faults, mut mass_faults) = (Faults::default(), Faults::default());
    let (mut solutions, mut subproblems, mut searched) = (0, 0, Vec::new());
    let (pieces, mut piece_count, mut counted_twice) = (Pieces::new(&job.case.orbits), 0, 0);
    let (mut without_plan, mut empty, mut counted_once, mut lifted) = (0, Vec::new(), Vec::new(), Vec::new());
    let audit = Audit { pieces: &pieces, orbit_count: job.case.orbits.count(), database, control };
    for (size, claimed) in job.sizes.iter().zip(&status.sizes) {
        let row = size.parameters;
        control.report(
            solutions as f64 / status.classes().max(1) as f64,
            format!("job {}: checking {row}", job.id),
        );
        let sound = sets::check(database, &job, size, &mut set_faults).await?;
        sets::check_counts(row, &sound, claimed, &mut count_faults);
        let Summed { totals, pieces, searched_at_once, is_lifted, mass } =
            audit.check(size, &mut piece_faults, &mut tiling_faults).await?;
        (piece_count, without_plan) = (piece_count + pieces, without_plan + searched_at_once);
        lifted.extend(is_lifted.then_some(row.n));
        match mass {
            None => piece_faults.at(row, "the pieces do not all descend from the root"),
            Some(_) if totals.open > 0 => {}
            Some(_) if !size.is_counted_twice => counted_once.push(row.n),
            Some(mass) if mass != sound.sets.clone().into() => {
                mass_faults.at(
                    row,
                    format_args!("the masses give {mass} sets, but the classes hold {}", sound.sets),
                );
            }
            Some(_) if sound.orbits.is_empty() => empty.push(row.n),
            Some(_) => counted_twice += 1,
        }
        tiling::check_totals(row, totals, claimed, sound.orbits.len(), &mut tiling_faults);
        solutions += sound.orbits.len();
        subproblems += totals.finished + totals.open;
        if options.rerun.is_some() || options.replan.is_some() {
            searched.push(rerun::StoredSearch { size, ranges: totals.finished_ranges, orbits: sound.orbits });
        }
    }
    let recomputed = "stored sets against every hyperplane; their forms, ids and stabilisers, recomputed";
    if set_faults.is_empty() {
        findings.conclude(format_args!("{solutions} {recomputed}"), set_faults);
    } else {
        findings.conclude(format_args!("the {recomputed}"), set_faults);
    }
    findings.conclude(
        "their orbit lengths under H, recomputed, against `sets`; the counts of classes and stabilisers",
        count_faults,
    );
    findings.conclude(format_args!("that the {subproblems} subproblems tile the trees"), tiling_faults);
    let split = if lifted.is_empty() { "each split" } else { "each split that is no lift" };
    findings.conclude(
        format_args!("the {piece_count} pieces: {split}, made again, and that each stored plan's tree holds every solution"),
        piece_faults,
    );
    if !counted_once.is_empty() {
        let sizes = list(counted_once, ", ");
        findings.skip(format_args!(
            "a second count of n = {sizes}, which an earlier release searched without one (--replan)"
        ));
    }
    if without_plan > 0 {
        findings.skip(format_args!(
            "the plans of {without_plan} small pieces, which were not kept (--rerun plans them anew)"
        ));
    }
    if !empty.is_empty() {
        findings.skip(format_args!(
            "a second count of n = {}, where there is no set to count (--replan)",
            list(empty, ", ")
        ));
    }
    if counted_twice > 0 || !mass_faults.is_empty() {
        let sizes = format!("{counted_twice} of {} sizes", job.sizes.len());
        findings.conclude(
            format_args!("the sets counted twice, by the solutions' masses and by the classes' orbit lengths, for {sizes}"),
            mass_faults,
        );
    }
    if !status.is_complete() {
        findings.skip(format_args!("completeness: the job is {}, so its results are PARTIAL", status.state));
    }
    if !lifted.is_empty() && !options.replans_every_search() {
        findings.skip(format_args!(
            "that the lifts of n = {} missed no code: they were not searched again in full, which only --replan does",
            list(lifted, ", ")
        ));
    }
    if !options.repeats_every_search() {
        findings.skip("that the search missed no set: it was not repeated in full (--rerun 1 or --replan)");
    }

    if options.recount {
        control.report(1.0, format!("job {}: counting with the second solver", job.id));
        recount::check(&job, status, control, findings).await?;
    } else {
        findings.skip("the number of sets, by a second solver (--recount)");
    }
    match options.rerun {
        Some(choice) => rerun::check(database, &job, &pieces, &searched, choice, control, findings).await?,
        None => findings.skip("that a search finds the same sets again (--rerun SHARE)"),
    }
    match options.replan {
        Some(choice) => replan::check(&job, status, &searched, choice, control, findings)?,
        None => findings.skip("that a search with other plans finds the same sets (--replan)"),
    }
    Ok(())
}
