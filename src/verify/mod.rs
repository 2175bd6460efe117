//! `segre verify`: recomputes what a database claims, and says what it could not check.

mod rerun;
mod sets;
mod tiling;

use std::path::PathBuf;

use anyhow::Result;
use segre_coordinator::{Database, Error, StoredJob};
use segre_geometry::Parameters;
use segre_proto::v1;
use serde_json::json;

use crate::selection::DatabaseArgs;
use crate::view::{JobExt, Meter, counted, text};
use crate::{Exit, output};

const FAULTS_SHOWN: usize = 30;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    database: DatabaseArgs,
    /// Count all invariant sets again, with a second solver that shares no code with the first
    #[arg(long)]
    recount: bool,
    /// Search this share of the subproblems again, in f64: 0.1 or 10%, up to 1
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    rerun: Option<f64>,
    /// Chooses the subproblems for --rerun [default: random]
    #[arg(long, requires = "rerun")]
    seed: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .strip_suffix('%')
        .map_or_else(|| text.parse(), |percent| percent.parse().map(|x: f64| x / 100.0));
    share
        .ok()
        .filter(|&share| share > 0.0 && share <= 1.0)
        .ok_or("give a share above 0 and at most 1, such as 0.1 or 10%")
}

#[derive(Default, serde::Serialize)]
struct Findings {
    title: String,
    checked: Vec<String>,
    not_checked: Vec<String>,
    faults: Vec<String>,
}

impl Findings {
    fn fault(&mut self, row: Parameters, what: impl std::fmt::Display) {
        self.faults.push(format!("{row}: {what}"));
    }
}

pub async fn run(args: Args) -> Result<Exit> {
    let mut sections = Vec::new();
    let complete = match check(&args, &mut sections).await {
        Ok(complete) => complete,
        // A record that cannot even be read is a failed check, not bad input.
        Err(error) if matches!(error.downcast_ref(), Some(Error::Damaged(_) | Error::Sqlite(_))) => {
            sections.push(Findings {
                title: "Reading".to_owned(),
                faults: vec![error.to_string()],
                ..Findings::default()
            });
            false
        }
        Err(error) => return Err(error),
    };
    let faults: usize = sections.iter().map(|section| section.faults.len()).sum();
    if args.json {
        output::print(
            json!({"passed": faults == 0, "complete": complete && faults == 0, "sections": sections}),
        )?;
        return Ok(Exit::answer(faults == 0));
    }
    let mut lines = Vec::new();
    for Findings { title, checked, not_checked, faults } in sections {
        lines.push(title);
        lines.extend(checked.iter().map(|line| format!("  Checked: {line}")));
        lines.extend(not_checked.iter().map(|line| format!("  Not checked: {line}")));
        lines.extend(faults.iter().take(FAULTS_SHOWN).map(|line| format!("  FAULT: {line}")));
        lines.extend(
            (faults.len() > FAULTS_SHOWN)
                .then(|| format!("  FAULT: and {} more", faults.len() - FAULTS_SHOWN)),
        );
    }
    lines.push(match faults {
        0 if complete => "Passed.".to_owned(),
        0 => "No fault was found, but the results are PARTIAL: not every search is complete.".to_owned(),
        _ => format!("FAILED, with {}.", counted(faults as u64, "fault", "faults")),
    });
    output::print(lines.join("\n"))?;
    Ok(Exit::answer(faults == 0))
}

/// Returns whether every search is complete.
async fn check(args: &Args, sections: &mut Vec<Findings>) -> Result<bool> {
    let meter = Meter::start("checking the file");
    let mut database = Database::open(&args.database.db).await?;
    let request = v1::StatusRequest { jobs: args.database.jobs.clone(), surveys: true, ..Default::default() };
    let mut status = database.status(&request).await?;
    // An unfinished job may change between two reads, so it is checked on a copy.
    let folder = tempfile::tempdir()?;
    if !status.jobs.iter().all(JobExt::is_complete) {
        let copy: PathBuf = folder.path().join("snapshot.db");
        database.backup(&copy).await?;
        database = Database::open(&copy).await?;
        status = database.status(&request).await?;
    }
    let skipped = status.surveys.iter().flat_map(|merged| &merged.not_searched);
    sections.push(Findings {
        title: format!(
            "{}: {}",
            args.database.db.display(),
            counted(status.jobs.len() as u64, "job", "jobs")
        ),
        checked: vec!["the structure of the file, and that every class belongs to a job".to_owned()],
        not_checked: skipped
            .map(|subgroup| format!("a subgroup that was not searched: {subgroup}"))
            .collect(),
        faults: database.structural_faults().await?,
    });
    for job in &status.jobs {
        let mut findings = Findings {
            title: format!("{}: {}", text::heading(job), job.state().word()),
            ..Findings::default()
        };
        let outcome = check_job(args, &database, job, &meter, &mut findings).await;
        sections.push(findings);
        outcome?;
    }
    Ok(status.jobs.iter().all(JobExt::is_complete) && status.surveys.iter().all(|merged| merged.complete))
}

async fn check_job(
    args: &Args,
    database: &Database,
    status: &v1::JobStatus,
    meter: &Meter,
    findings: &mut Findings,
) -> Result<()> {
    let job = database.job(status.id.into()).await?;
    check_definition(&job, findings);
    if !findings.faults.is_empty() {
        findings.not_checked.push("the rest of this job, which rests on its definition".to_owned());
        return Ok(());
    }
    let (mut sizes, mut solutions) = (Vec::new(), 0);
    for (size, claimed) in job.sizes.iter().zip(&status.sizes) {
        meter.set(
            solutions as f64 / status.classes.max(1) as f64,
            format!("job {}: checking {}", job.id, size.parameters),
        );
        let subproblems = database.subproblems(size.id).await?;
        let orbits = sets::check(database, &job, size, claimed, findings).await?;
        tiling::check(size.parameters, &subproblems, claimed, orbits.len(), findings);
        solutions += orbits.len();
        sizes.push(rerun::Record { size, subproblems, orbits });
    }
    let subproblems: usize = sizes.iter().map(|record| record.subproblems.len()).sum();
    findings.checked.extend([
        format!(
            "{solutions} stored sets against every hyperplane; their forms, ids and stabilisers, recomputed"
        ),
        "their orbit lengths under H, recomputed, against `sets`; the counts of classes and stabilisers"
            .to_owned(),
        format!("that the {subproblems} subproblems tile the trees"),
    ]);
    if !status.is_complete() {
        findings
            .not_checked
            .push(format!("completeness: the job is {}, so its results are PARTIAL", status.state().word()));
    }
    if args.recount {
        meter.set(1.0, format!("job {}: counting with the second solver", job.id));
        recount(&job, status, findings);
    } else {
        findings.not_checked.push("the number of sets, by a second solver (--recount)".to_owned());
    }
    match args.rerun {
        Some(share) => {
            rerun::check(&job, &sizes, share, args.seed.unwrap_or_else(rand::random), meter, findings)
        }
        None => {
            findings.not_checked.push("that a search finds the same sets again (--rerun SHARE)".to_owned())
        }
    }
    Ok(())
}

fn check_definition(job: &StoredJob, findings: &mut Findings) {
    let orbits = &job.case.orbits;
    if job.case.identity()[..] != job.identity {
        findings
            .faults
            .push("the group or the list of sizes is not the one that the job was made with".to_owned());
    }
    let (symmetry, stored) = (orbits.symmetry(), job.symmetry.permutations());
    let order = |generators: &[Vec<u16>]| segre_solver::group_order(orbits.count(), generators).ok();
    // The search may prune with any subgroup of H, but with nothing outside it.
    if symmetry.order != job.symmetry_order
        || order(&[&symmetry.generators[..], &stored].concat()) != order(&symmetry.generators)
    {
        findings.faults.push("the stored symmetry group is not the group H of the orbits".to_owned());
    }
    for size in &job.sizes {
        let feasible = orbits.feasible(&segre_geometry::Sizes::Only(vec![size.parameters.n.into()]));
        if size.plan.parameters != size.parameters || !feasible.contains(&size.parameters) {
            findings.fault(size.parameters, "the parameters are not feasible, or the plan is for others");
        } else if let Err(error) = size.plan.check(orbits.matrix()) {
            findings.fault(size.parameters, error);
        }
    }
    findings
        .checked
        .push("the orbits, the symmetry group H, and that each plan's tree holds every solution".to_owned());
}

fn recount(job: &StoredJob, status: &v1::JobStatus, findings: &mut Findings) {
    let complete: Vec<_> =
        job.sizes.iter().zip(&status.sizes).filter(|(_, claimed)| claimed.complete).collect();
    let rows: Vec<_> = complete.iter().map(|(size, _)| size.parameters).collect();
    let (mut counted, mut beyond) = (0, std::collections::BTreeMap::<String, Vec<u32>>::new());
    for ((size, claimed), count) in
        complete.iter().zip(segre_checker::recount(job.case.orbits.matrix(), &rows))
    {
        match count {
            Ok(count) if count.to_string() == claimed.sets => counted += 1,
            Ok(count) => findings.fault(
                size.parameters,
                format!("the second solver counts {count} sets, not {}", claimed.sets),
            ),
            Err(reason) => beyond.entry(reason.to_string()).or_default().push(size.parameters.n),
        }
    }
    findings.checked.extend((counted > 0).then(|| {
        format!("the number of sets, by the second solver, for {counted} of {} sizes", job.sizes.len())
    }));
    for (reason, sizes) in beyond {
        findings.not_checked.push(format!(
            "the recount of n = {}, which is out of reach: {reason}. Use --rerun",
            crate::view::list(sizes, ", ")
        ));
    }
}
