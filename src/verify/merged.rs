//! Merged tables: their counts, and for a prime order that their jobs are its subgroups.

use std::sync::Arc;

use segre_coordinator::Database;
use segre_coordinator::status::MergedTable;
use segre_geometry::{Case, Cases, Error, Orbits, Prescribed, Problem, Sizes};

use super::findings::{Faults, Findings};
use crate::error::Result;
use crate::view::{Scope, text};

pub(super) async fn check(database: &Database, table: &MergedTable) -> Result<Findings> {
    let mut findings = Findings::titled(text::merged_heading(table));
    if let Some(prime) = table.prime {
        let faults = match cases_of(table, prime) {
            Ok(cases) => subgroup_faults(database, table, &cases).await?,
            Err(error) => vec![error.to_string()].into(),
        };
        let check = format_args!(
            "that each subgroup of order {prime} has a job or is named as not searched, and no other group has"
        );
        findings.conclude(check, faults);
    }
    for subgroup in &table.not_searched {
        findings.skip(format_args!("a subgroup that was not searched: {subgroup}"));
    }
    findings.leave_out(&Scope::of_merged(table));

    let mut faults = Faults::default();
    for counted in database.recount_table(table).await? {
        let claimed = table.tallies.iter().find(|tally| tally.row == counted.row);
        let classes = claimed.map_or(0, |tally| tally.classes);
        if classes != counted.classes {
            faults.at(
                counted.row,
                format_args!("the jobs hold {} classes, but the table says {classes}", counted.classes),
            );
        } else if claimed != Some(&counted) {
            faults.at(counted.row, "the table's stabiliser orders are not those of the classes");
        }
    }
    findings.conclude("the counts of classes and stabilisers, against the classes of the jobs", faults);
    Ok(findings)
}

fn cases_of(table: &MergedTable, prime: u64) -> Result<Cases, Error> {
    let space = Arc::new(table.conditions.space(table.space.q.into(), table.space.k.into())?);
    // Only the groups are wanted.
    Problem { space, prescribed: Prescribed::PrimeOrder(prime), sizes: Sizes::UpTo(0) }
        .cases_under(&table.conditions)
}

fn are_same(a: &Orbits, b: &Orbits) -> bool {
    a.space().dimensions() == b.space().dimensions()
        && a.space().points().all(|point| a.orbit_of(point) == b.orbit_of(point))
}

async fn subgroup_faults(database: &Database, table: &MergedTable, cases: &Cases) -> Result<Faults> {
    let mut faults = Faults::default();
    let mut without_job: Vec<_> = cases.searched.iter().collect();
    for &id in &table.jobs {
        let orbits = database.job(id).await?.case.orbits;
        if !cases.searched.iter().any(|case| are_same(&case.orbits, &orbits)) {
            faults.add(format_args!("job {id} is not that of a subgroup of this order in this space"));
        }
        without_job.retain(|case| !are_same(&case.orbits, &orbits));
    }
    // An earlier version had lower limits, so a subgroup that could be searched now may be named too.
    let as_not_searched = |case: &Case| format!("{}: {} orbits", case.label, case.orbits.count());
    let (mut may_be_named, mut unaccounted) = (cases.not_searched.clone(), without_job);
    may_be_named.extend(unaccounted.iter().map(|case| as_not_searched(case)));
    unaccounted.retain(|case| !table.not_searched.contains(&as_not_searched(case)));
    for case in unaccounted {
        faults.add(format_args!("no job of the table searches the subgroup {}", case.label));
    }
    for subgroup in cases.not_searched.iter().filter(|subgroup| !table.not_searched.contains(subgroup)) {
        faults.add(format_args!("a subgroup is past the limits, but not named as not searched: {subgroup}"));
    }
    for subgroup in table.not_searched.iter().filter(|subgroup| !may_be_named.contains(subgroup)) {
        faults.add(format_args!("what is named as not searched is no subgroup past the limits: {subgroup}"));
    }
    Ok(faults)
}
