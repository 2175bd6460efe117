//! One module for each command, or family of commands.

pub mod cluster;
pub mod codes;
pub mod coordinator;
pub mod estimate;
pub mod export;
pub mod find;
pub mod model;
pub mod params;
pub mod solve;
pub mod status;
pub mod verify;
pub mod worker;
