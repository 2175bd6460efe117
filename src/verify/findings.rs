//! What a verification found. A check is listed as done only together with its faults, so none can fail unseen.

use std::fmt::{self, Display};

use segre_geometry::Parameters;
use serde_json::json;

use crate::view::{Scope, counted};

/// Faults shown for one section: about a screen. The JSON has them all.
const FAULTS_SHOWN: usize = 30;

/// The faults that one check found.
#[derive(Debug, Default)]
pub(super) struct Faults(Vec<String>);

impl Faults {
    pub fn add(&mut self, what: impl Display) {
        self.0.push(what.to_string());
    }

    pub fn at(&mut self, row: Parameters, what: impl Display) {
        self.add(format_args!("{row}: {what}"));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<Vec<String>> for Faults {
    fn from(faults: Vec<String>) -> Self {
        Self(faults)
    }
}

/// The checks of the file, of one job, or of one merged table.
#[derive(Debug, Clone, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// What was checked, as a heading.
    pub title: String,
    /// The checks that passed.
    pub checked: Vec<String>,
    /// The checks that found the faults.
    pub failed: Vec<String>,
    /// What this verification says nothing of.
    pub not_checked: Vec<String>,
    /// What is wrong, and where.
    pub faults: Vec<String>,
    /// The feasible sizes up to half the space that the table does not cover.
    pub sizes_left_out: Vec<u32>,
}

impl Findings {
    pub(super) fn titled(title: impl Display) -> Self {
        Self { title: title.to_string(), ..Self::default() }
    }

    /// Lists a check that has run, as passed or as failed.
    pub(super) fn conclude(&mut self, check: impl Display, faults: Faults) {
        let list = if faults.is_empty() { &mut self.checked } else { &mut self.failed };
        list.push(check.to_string());
        self.faults.extend(faults.0);
    }

    pub(super) fn skip(&mut self, what: impl Display) {
        self.not_checked.push(what.to_string());
    }

    pub(super) fn leave_out(&mut self, scope: &Scope) {
        self.sizes_left_out = scope.sizes_left_out();
        let gaps = scope.gaps();
        if !gaps.is_empty() {
            self.skip(format_args!("sizes that this table does not cover. {}", gaps.join(" ")));
        }
    }
}

/// All that a verification found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The file first, then each job, then each merged table.
    pub sections: Vec<Findings>,
    /// Whether every search is complete for the sizes that it lists, as far as the database says.
    pub searches_are_complete: bool,
}

impl Verdict {
    /// Whether no check found a fault. That says nothing of what is [not checked](Findings::not_checked), and the
    /// searches may still be incomplete.
    pub fn has_passed(&self) -> bool {
        self.fault_count() == 0
    }

    /// What `segre verify --json` prints.
    pub fn to_json(&self) -> String {
        json!({
            "passed": self.has_passed(), "complete": self.has_passed() && self.searches_are_complete,
            "sizes_left_out": self.sizes_left_out(), "sections": self.sections,
        })
        .to_string()
    }

    /// The faults of all sections.
    pub fn fault_count(&self) -> usize {
        self.sections.iter().map(|section| section.faults.len()).sum()
    }

    /// The sizes that at least one table leaves out, in increasing order.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        let sizes = self.sections.iter().flat_map(|section| section.sizes_left_out.iter().copied());
        Vec::from_iter(std::collections::BTreeSet::from_iter(sizes))
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for Findings { title, checked, failed, not_checked, faults, .. } in &self.sections {
            lines.push(title.clone());
            lines.extend(checked.iter().map(|line| format!("  Checked: {line}")));
            lines.extend(not_checked.iter().map(|line| format!("  Not checked: {line}")));
            lines.extend(failed.iter().map(|line| format!("  Failed: {line}")));
            lines.extend(faults.iter().take(FAULTS_SHOWN).map(|line| format!("  FAULT: {line}")));
            if faults.len() > FAULTS_SHOWN {
                lines.push(format!("  FAULT: and {} more", faults.len() - FAULTS_SHOWN));
            }
        }
        if !self.sizes_left_out().is_empty() {
            lines.push(
                "Some sizes were left out: each table holds only for the sizes in its heading.".to_owned(),
            );
        }
        lines.push("What is listed as not checked rests on the word of the database.".to_owned());
        lines.push(match self.fault_count() {
            0 if self.searches_are_complete => "Passed.".to_owned(),
            0 => "No fault was found, but the results are PARTIAL: not every search is complete.".to_owned(),
            faults => format!("FAILED, with {}.", counted(faults as u64, "fault", "faults")),
        });
        f.write_str(&lines.join("\n"))
    }
}
