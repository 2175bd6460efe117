//! What a verification found. A check is listed as done only together with its faults, so none can fail unseen.

use std::fmt::Display;

use segre_geometry::Parameters;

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
#[derive(Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Findings {
    pub title: String,
    /// The checks that passed.
    pub checked: Vec<String>,
    /// The checks that found the faults.
    pub failed: Vec<String>,
    pub not_checked: Vec<String>,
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

    pub(super) fn leave_out(&mut self, scope: &crate::view::Scope) {
        self.sizes_left_out = scope.sizes_left_out();
        let gaps = scope.gaps();
        if !gaps.is_empty() {
            self.skip(format_args!("sizes that this table does not cover. {}", gaps.join(" ")));
        }
    }
}

/// All that a verification found.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    pub sections: Vec<Findings>,
    /// Whether every search is complete for the sizes that it lists, as far as the database says.
    pub searches_are_complete: bool,
}

impl Verdict {
    pub fn fault_count(&self) -> usize {
        self.sections.iter().map(|section| section.faults.len()).sum()
    }

    /// The sizes that at least one table leaves out, in increasing order.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        let sizes = self.sections.iter().flat_map(|section| section.sizes_left_out.iter().copied());
        Vec::from_iter(std::collections::BTreeSet::from_iter(sizes))
    }
}
