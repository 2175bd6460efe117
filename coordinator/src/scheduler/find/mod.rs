//! Finding a set for each row of a space, when no group is given.
//!
//! A find has three kinds of work. Workers' threads draw groups and try them, in short `errands`. The coordinator's own
//! threads do chores: they read the table, and make and classify `sets`. And the rows take turns at `proofs`, which are
//! ordinary jobs with no group. Nothing here decides that a row is impossible. That is read from the obstructions and
//! the jobs, so a fault in this folder can cost time, but cannot make a table false.

pub(crate) mod errands;
pub(crate) mod life;
mod proofs;
pub(crate) mod sets;
#[cfg(test)]
mod tests;
