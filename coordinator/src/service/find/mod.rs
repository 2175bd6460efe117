//! The calls and the chores of finds. What to do, and when, is decided in `scheduler/find`.

mod chores;
mod errands;
mod requests;
mod sets;
