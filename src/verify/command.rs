//! `segre verify`: its flags, and its verdict as text or JSON.

use anyhow::Result;
use serde_json::json;

use super::{Findings, Options, Rerun, Verdict, verify};
use crate::selection::DatabaseArgs;
use crate::view::{Meter, counted};
use crate::{Exit, output};

/// Faults shown for one section: about a screen. The JSON has them all.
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

pub async fn run(args: Args) -> Result<Exit> {
    let rerun = args.rerun.map(|share| Rerun { share, seed: args.seed.unwrap_or_else(rand::random) });
    let options = Options { jobs: args.database.jobs, recount: args.recount, rerun };
    let meter = Meter::start("checking the file");
    let verdict = verify(&args.database.db, &options, &|share, text| meter.set(share, text)).await?;
    drop(meter);
    let has_passed = verdict.fault_count() == 0;
    if args.json {
        output::print(json!({
            "passed": has_passed, "complete": has_passed && verdict.searches_are_complete,
            "sizes_left_out": verdict.sizes_left_out(), "sections": verdict.sections,
        }))?;
    } else {
        output::print(describe(&verdict))?;
    }
    Ok(Exit::answer(has_passed))
}

fn describe(verdict: &Verdict) -> String {
    let mut lines = Vec::new();
    for Findings { title, checked, failed, not_checked, faults, .. } in &verdict.sections {
        lines.push(title.clone());
        lines.extend(checked.iter().map(|line| format!("  Checked: {line}")));
        lines.extend(not_checked.iter().map(|line| format!("  Not checked: {line}")));
        lines.extend(failed.iter().map(|line| format!("  Failed: {line}")));
        lines.extend(faults.iter().take(FAULTS_SHOWN).map(|line| format!("  FAULT: {line}")));
        if faults.len() > FAULTS_SHOWN {
            lines.push(format!("  FAULT: and {} more", faults.len() - FAULTS_SHOWN));
        }
    }
    if !verdict.sizes_left_out().is_empty() {
        lines
            .push("Some sizes were left out: each table holds only for the sizes in its heading.".to_owned());
    }
    lines.push(match verdict.fault_count() {
        0 if verdict.searches_are_complete => "Passed.".to_owned(),
        0 => "No fault was found, but the results are PARTIAL: not every search is complete.".to_owned(),
        faults => format!("FAILED, with {}.", counted(faults as u64, "fault", "faults")),
    });
    lines.join("\n")
}
