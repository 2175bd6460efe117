//! The checks of one job, in their order.

use segre_coordinator::Database;
use segre_proto::v1;

use super::findings::{Faults, Findings};
use super::options::VerifyOptions;
use super::{definition, label, recount, rerun, sets, tiling};
use crate::control::Control;
use crate::error::Result;
use crate::view::{JobExt, Scope};

/// The piece that is a whole size.
const WHOLE_SIZE: u32 = 0;

pub(super) async fn check(
    database: &Database,
    status: &v1::JobStatus,
    options: &VerifyOptions,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    let job = database.job(status.id.into()).await?;
    findings.leave_out(&Scope::of_job(status));
    label::check(&job.case, findings);
    if !definition::check(database, &job, status, findings).await? {
        findings.skip("the rest of this job, which rests on its definition");
        return Ok(());
    }

    let (mut set_faults, mut count_faults, mut tiling_faults) =
        (Faults::default(), Faults::default(), Faults::default());
    let (mut solutions, mut subproblems, mut trees) = (0, 0, Vec::new());
    for (size, claimed) in job.sizes.iter().zip(&status.sizes) {
        let row = size.parameters;
        control.report(
            solutions as f64 / status.classes.max(1) as f64,
            format!("job {}: checking {row}", job.id),
        );
        let sound = sets::check(database, &job, size, &mut set_faults).await?;
        sets::check_counts(row, &sound, claimed, &mut count_faults);
        let totals = tiling::check(database, size, WHOLE_SIZE, &mut tiling_faults).await?;
        tiling::check_totals(row, totals, claimed, sound.orbits.len(), &mut tiling_faults);
        solutions += sound.orbits.len();
        subproblems += totals.finished + totals.open;
        if options.rerun.is_some() {
            let (plan, ranges) = (&size.plan, totals.finished_ranges);
            trees.push(rerun::Tree { size, piece: WHOLE_SIZE, plan, ranges, orbits: sound.orbits });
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
    if !status.is_complete() {
        findings.skip(format_args!(
            "completeness: the job is {}, so its results are PARTIAL",
            status.state().word()
        ));
    }

    if options.recount {
        control.report(1.0, format!("job {}: counting with the second solver", job.id));
        recount::check(&job, status, control, findings).await?;
    } else {
        findings.skip("the number of sets, by a second solver (--recount)");
    }
    match options.rerun {
        Some(choice) => rerun::check(database, &job, &trees, choice, control, findings).await?,
        None => findings.skip("that a search finds the same sets again (--rerun SHARE)"),
    }
    Ok(())
}
