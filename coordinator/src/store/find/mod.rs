//! The finds: their requests, their groups, their sets and their tables.

pub(crate) mod groups;
pub(crate) mod requests;
pub(crate) mod sets;
mod table;
