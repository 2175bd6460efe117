//! How large a message may be, and what its sender leaves out of one that would be larger.
//!
//! A receiver refuses an oversized message whole, and would refuse it again each time that it is sent. So no such
//! message may arise. Whoever hands out work asks for no more than fills [`ROOM_IN_A_REPORT`], which also protects
//! workers of earlier releases. And whoever sends a request passes it through [`Bounded::bounded`], which also protects
//! against coordinators of earlier releases. The tests build the largest messages that the limits of a problem allow.

use prost::Message;
use tonic::Status;

use crate::v1;
use crate::v1::report_request::Outcome;

/// The most that a coordinator accepts. It is gRPC's default, so it holds for every release.
pub const LARGEST_REQUEST: usize = 4 << 20;

/// The most that a worker or the command line accepts. The plan of 2,048 orbits can need over half of it.
pub const LARGEST_REPLY: usize = 64 << 20;

/// The part of a request that is left for its sets, its pieces or its plan. The rest is for all other fields.
/// The solver, which knows nothing of messages, keeps its splits and plans within the same number.
pub const ROOM_IN_A_REPORT: usize = segre_solver::internal::BYTES_OF_A_REPORT;

/// The characters of a group's label that a coordinator keeps.
pub const LONGEST_LABEL: usize = 500;

/// The characters of a solver's failure that a coordinator keeps.
pub const LONGEST_FAILURE: usize = 1000;

/// The most that a set adds to a report beside its bits: a tag and a length, and the number of its row.
const BESIDE_A_SET: usize = 8;

/// How many sets fit one report, if each has a bit for each of so many points or orbits.
pub fn sets_in_a_report(bits: usize) -> usize {
    ROOM_IN_A_REPORT / (bits.div_ceil(8) + BESIDE_A_SET)
}

/// Refuses a reply that its caller could not receive, with the `remedy`.
pub fn checked_reply<M: Message>(reply: M, remedy: &str) -> Result<M, Status> {
    match reply.encoded_len() {
        0..=LARGEST_REPLY => Ok(reply),
        bytes => Err(Status::out_of_range(format!(
            "the reply would take {bytes} bytes, past the limit of {LARGEST_REPLY}: {remedy}"
        ))),
    }
}

/// A request whose length depends on the problem.
pub trait Bounded: Message + Sized {
    /// Leaves out enough of an oversized request. What remains is true, and claims no more than the whole did.
    fn shrink(&mut self);

    /// The request as it may be sent.
    fn bounded(mut self) -> Self {
        if self.encoded_len() > LARGEST_REQUEST {
            self.shrink();
        }
        self
    }
}

fn shorten(text: &mut String, characters: usize) {
    *text = text.chars().take(characters).collect();
}

/// Sizes are below the number of points, so a list with no repeats is short.
fn drop_repeats(sizes: &mut Vec<u64>) {
    sizes.sort_unstable();
    sizes.dedup();
}

/// The group must have no idle generators, as that of `Orbits` has none. Then each at least doubles its order.
impl Bounded for v1::SubmitRequest {
    fn shrink(&mut self) {
        let Some(problem) = &mut self.problem else { return };
        drop_repeats(&mut problem.sizes);
        if let Some(v1::problem::Prescribed::Group(group)) = &mut problem.prescribed {
            shorten(&mut group.label, LONGEST_LABEL);
        }
    }
}

impl Bounded for v1::FindRequest {
    fn shrink(&mut self) {
        drop_repeats(&mut self.sizes);
    }
}

/// Leaves out the last groups, which then wait for another errand. If the first alone is too large, it loses its last
/// sets, and no longer counts as searched to the end. So every report brings its find a step further.
impl Bounded for v1::ErrandReport {
    fn shrink(&mut self) {
        self.drawn.truncate(fitting(self.drawn.iter().map(Message::encoded_len)));
        self.tried.truncate(fitting(self.tried.iter().map(Message::encoded_len)).max(1));
        if let [only] = &mut self.tried[..] {
            let sets = fitting(only.sets.iter().map(Vec::len));
            only.exhausted &= sets == only.sets.len();
            only.sets.truncate(sets);
        }
    }
}

/// How many of the first items, of these lengths, fit the room in a report.
fn fitting(lengths: impl Iterator<Item = usize>) -> usize {
    let mut total = 0;
    let fits = |length: &usize| {
        total += length + BESIDE_A_SET;
        total <= ROOM_IN_A_REPORT
    };
    lengths.take_while(fits).count()
}

/// No solution of a slice may be left out. So all of it becomes a failure, and its range stays open.
impl Bounded for v1::ReportRequest {
    fn shrink(&mut self) {
        match &mut self.outcome {
            Some(Outcome::Failure(failure)) => shorten(failure, LONGEST_FAILURE),
            _ => self.outcome = Some(Outcome::Failure("its report is too large for a message".to_owned())),
        }
    }
}

/// The same holds for the children of a split, and for a plan.
impl Bounded for v1::PieceReport {
    fn shrink(&mut self) {
        (self.verdict, self.weight) = (None, "0".to_owned());
        if let Some(report) = &mut self.report {
            report.shrink();
        }
    }
}

#[cfg(test)]
mod tests;
