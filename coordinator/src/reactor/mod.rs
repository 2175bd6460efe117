//! The one task that changes state. It takes all the commands that are waiting, carries them out in
//! one transaction, and replies only after the commit.
//!
//! If a write fails, memory is ahead of the disk. The reactor then ends without a reply to anyone:
//! workers keep their reports, and the next coordinator starts from what the disk holds.

mod calls;
mod commands;
mod find;
mod jobs;
mod reports;
mod run;
mod state;
mod workers;

pub(crate) use commands::{
    Command, DoneErrand, FindCommand, Finding, Heartbeat, NewSplit, Outcome, Reply, Report, Submission,
    Submitted, Survey,
};
pub(crate) use state::Reactor;
