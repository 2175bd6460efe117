//! The number of invariant sets of each complete size, by the second solver.

use std::collections::BTreeMap;

use segre_coordinator::StoredJob;
use segre_coordinator::status::JobStatus;

use super::findings::{Faults, Findings};
use crate::control::Control;
use crate::error::Result;
use crate::view::list;

pub(super) async fn check(
    job: &StoredJob,
    status: &JobStatus,
    control: &Control,
    findings: &mut Findings,
) -> Result<()> {
    if !job.conditions.is_two_weight() {
        findings.skip("the recount: the second solver knows only projective two-weight codes. Use --replan");
        return Ok(());
    }
    let (complete, unfinished): (Vec<_>, Vec<_>) =
        job.case.rows.iter().zip(&status.sizes).partition(|(_, claimed)| claimed.is_complete);
    let rows: Vec<_> = complete.iter().map(|&(&row, _)| row).collect();
    let matrix = job.case.orbits.matrix().clone();
    let counts =
        control.compute(rayon::current_num_threads(), move || segre_checker::recount(&matrix, &rows)).await?;
    let (mut counted, mut faults) = (0, Faults::default());
    let mut out_of_reach = BTreeMap::<String, Vec<u32>>::new();
    for (&(&row, claimed), count) in complete.iter().zip(counts) {
        match count {
            Ok(count) => {
                counted += 1;
                if claimed.sets != count.into() {
                    faults
                        .at(row, format_args!("the second solver counts {count} sets, not {}", claimed.sets));
                }
            }
            Err(reason) => out_of_reach.entry(reason.to_string()).or_default().push(row.n),
        }
    }
    if counted > 0 {
        let all = job.sizes.len();
        findings.conclude(
            format_args!("the number of sets, by the second solver, for {counted} of {all} sizes"),
            faults,
        );
    }
    for (reason, sizes) in out_of_reach {
        let sizes = list(sizes, ", ");
        findings
            .skip(format_args!("the recount of n = {sizes}, which is out of reach: {reason}. Use --rerun"));
    }
    if !unfinished.is_empty() {
        let sizes = list(unfinished.iter().map(|(row, _)| row.n), ", ");
        findings.skip(format_args!("the recount of n = {sizes}, where the search is not complete"));
    }
    Ok(())
}
