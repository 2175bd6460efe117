//! The binary, run as users run it. Ignored tests need other programs or data: `.ci/run` installs and runs them.

mod arcs;
mod bad_input;
mod claims;
mod cluster;
mod codes;
mod conditions;
mod external;
mod faults;
mod find;
mod formats;
mod inputs;
mod library;
mod merged;
mod pieces;
mod protocol;
mod publish;
mod slurm;
mod solve;
mod support;
mod threads;
mod verify;
