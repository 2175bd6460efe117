//! The gRPC service. It checks messages and does the heavy work; the reactor makes every change.

mod calls;
mod compat;
mod find;
mod pieces;
mod reading;
mod state;
mod submit;
mod workers;

pub(crate) use state::Service;
