//! Which sizes a table covers, in words. Every heading, verdict and caption takes them from here.

use std::collections::BTreeSet;

use segre_coordinator::status::{JobStatus, MergedTable};
use segre_geometry::{Conditions, Dimensions, Parameters};

use super::words::{list, runs};

/// A longer list of sizes left out is given by its length and its ends. This many fill about a line.
const MOST_LISTED: usize = 24;

/// The sizes that a table covers, and those that it does not.
///
/// Two-intersection sets have finitely many sizes, so a table of them may be whole. With conditions there is no end to
/// the sizes: a table then names those that it covers, and leaves out only those that it has searched in part.
#[derive(Debug, Clone)]
pub struct Scope {
    conditions: Conditions,
    /// Half the number of points, rounded down. With conditions it is past every size.
    half: u32,
    /// The sizes that have rows.
    listed: BTreeSet<u32>,
    /// Those of them that only some of the table's groups were searched for.
    in_part: BTreeSet<u32>,
    /// The feasible sizes up to `half` that are not covered.
    left_out: BTreeSet<u32>,
}

impl Scope {
    /// A size that is both listed and left out is covered in part. Above half the space, only those count.
    pub fn new(space: Dimensions, listed: impl IntoIterator<Item = u32>, left_out: &[u32]) -> Self {
        Self::under(&Conditions::default(), space, listed, left_out)
    }

    /// The same for a table with any conditions.
    pub fn under(
        conditions: &Conditions,
        space: Dimensions,
        listed: impl IntoIterator<Item = u32>,
        left_out: &[u32],
    ) -> Self {
        let Dimensions { q, k } = space;
        let points = q.saturating_pow(k).saturating_sub(1) / q.saturating_sub(1).max(1);
        let (listed, left_out): (BTreeSet<_>, BTreeSet<_>) =
            (listed.into_iter().collect(), left_out.iter().copied().collect());
        let half = if conditions.is_two_weight() { points / 2 } else { u32::MAX };
        Self {
            conditions: conditions.clone(),
            half,
            in_part: listed.intersection(&left_out).copied().collect(),
            listed,
            left_out: left_out.range(..=half).copied().collect(),
        }
    }

    /// For rows that were chosen from all that are feasible up to half the space.
    pub fn of_rows(space: Dimensions, rows: &[Parameters], feasible: &[Parameters]) -> Self {
        let left_out: Vec<_> = feasible.iter().filter(|row| !rows.contains(row)).map(|row| row.n).collect();
        Self::new(space, rows.iter().map(|row| row.n), &left_out)
    }

    /// For the table of one job.
    pub fn of_job(job: &JobStatus) -> Self {
        Self::under(&job.conditions, job.space, job.rows().map(|row| row.n), &job.sizes_left_out)
    }

    /// For the table of several jobs.
    pub fn of_merged(merged: &MergedTable) -> Self {
        let listed = merged.tallies.iter().map(|tally| tally.row.n);
        let mut scope = Self::under(&merged.conditions, merged.space, listed, &merged.sizes_left_out);
        scope.in_part.extend(&merged.sizes_in_part);
        scope
    }

    /// What is covered after a filter on sizes.
    pub fn filtered(mut self, admits: impl Fn(u32) -> bool) -> Self {
        if self.conditions.is_two_weight() {
            self.left_out.extend(self.listed.range(..=self.half).filter(|&&n| !admits(n)));
        } else {
            self.left_out.retain(|&n| admits(n));
        }
        self.listed.retain(|&n| admits(n));
        self.in_part.retain(|&n| admits(n));
        self
    }

    /// Whether no size is left out. With two weights, every set or else its complement then has a size that is covered.
    pub fn is_whole(&self) -> bool {
        self.left_out.is_empty()
    }

    /// The feasible sizes up to half the space that are not covered.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        self.left_out.iter().copied().collect()
    }

    /// The sizes with rows that only some of the groups were searched for.
    pub fn sizes_in_part(&self) -> &BTreeSet<u32> {
        &self.in_part
    }

    /// "all sizes up to half the space", "sizes up to 84" or "n = 56, 308".
    pub fn covered(&self) -> String {
        let covered: Vec<u32> = self.listed.difference(&self.in_part).copied().collect();
        match (self.left_out.first(), covered.last()) {
            (_, None) if !self.conditions.is_two_weight() => "no size".to_owned(),
            _ if !self.conditions.is_two_weight() => {
                format!("n = {}", runs(&Vec::from_iter(covered.iter().map(|&n| n.into()))))
            }
            (None, Some(&largest)) if largest > self.half => {
                let large = covered.iter().filter(|&&n| n > self.half);
                format!("all sizes up to half the space, and n = {}", list(large, ", "))
            }
            (None, _) => "all sizes up to half the space".to_owned(),
            (Some(least_left_out), None) => format!("sizes below {least_left_out}"),
            (Some(least_left_out), Some(largest)) if largest < least_left_out => {
                format!("sizes up to {largest}")
            }
            (Some(_), Some(_)) => format!("n = {}", list(covered, ", ")),
        }
    }

    /// For a heading: [`covered`](Self::covered), with "only" where sizes are left out.
    pub fn phrase(&self) -> String {
        if self.is_whole() { self.covered() } else { format!("only {}", self.covered()) }
    }

    /// The conditions in words, unless they are two weights.
    pub fn codes(&self) -> Option<String> {
        (!self.conditions.is_two_weight()).then(|| self.conditions.describe())
    }

    /// "PG(5,3)", or "PG(6,2), projective codes with distance at least 10".
    pub fn subject(&self, space: Dimensions) -> String {
        list([space.to_string()].into_iter().chain(self.codes()), ", ")
    }

    /// For a table of one job with these sizes: "PG(5,3), group singer:7, only sizes up to 84".
    pub fn title(&self, job: &JobStatus) -> String {
        format!("{}, group {}, {}", self.subject(job.space), job.group, self.phrase())
    }

    /// Sentences that name what is not covered. A whole table has none.
    pub fn gaps(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if !self.in_part.is_empty() {
            sentences
                .push(format!("Searched for only some of the groups: n = {}.", list(&self.in_part, ", ")));
        }
        let absent: Vec<_> = self.left_out.difference(&self.in_part).collect();
        match absent[..] {
            [] => {}
            [first, .., last] if absent.len() > MOST_LISTED => {
                sentences
                    .push(format!("Left out: {} feasible sizes, from n = {first} to {last}.", absent.len()));
            }
            _ => sentences.push(format!("Left out: n = {}.", list(absent, ", "))),
        }
        sentences
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_never_cover_a_size_that_is_left_out() {
        let words = |listed: &[u32], left_out: &[u32]| {
            let scope = Scope::new(Dimensions { q: 3, k: 6 }, listed.to_vec(), left_out);
            format!("{}. {}", scope.phrase(), scope.gaps().join(" "))
        };
        assert_eq!(words(&[56, 182], &[]), "all sizes up to half the space. ");
        assert_eq!(words(&[56, 308], &[]), "all sizes up to half the space, and n = 308. ");
        assert_eq!(words(&[56, 84], &[91, 98]), "only sizes up to 84. Left out: n = 91, 98.");
        assert_eq!(words(&[56, 91], &[84]), "only n = 56, 91. Left out: n = 84.");
        assert_eq!(words(&[], &[56]), "only sizes below 56. Left out: n = 56.");
        assert_eq!(
            words(&[56, 84], &[84]),
            "only sizes up to 56. Searched for only some of the groups: n = 84."
        );
        assert_eq!(
            words(&[56, 273], &[273, 308]),
            "all sizes up to half the space. Searched for only some of the groups: n = 273."
        );
        let many = Vec::from_iter(60..100);
        assert_eq!(words(&[308], &many), "only n = 308. Left out: 40 feasible sizes, from n = 60 to 99.");
    }
}
