//! One module for each command, or family of commands.

pub mod cluster;
pub mod codes;
pub mod coordinator;
pub mod estimate;
pub mod graphs;
pub mod model;
pub mod params;
pub mod solve;
pub mod status;
pub mod worker;

use anyhow::Result;
use clap::CommandFactory;
use segre_proto::v1::Action;

use crate::args::{Cli, Command};
use crate::{Exit, export, output, report, verify};

pub async fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(args) => return solve::run(args).await,
        Command::Inspect(args) => return codes::inspect(args).await,
        Command::Equivalent(args) => return codes::equivalent(&args),
        Command::Verify(args) => return verify::run(args).await,
        Command::Params(args) => params::run(&args)?,
        Command::Groups(args) => params::groups(&args)?,
        Command::Estimate(args) => estimate::run(&args)?,
        Command::Model(args) => model::run(&args)?,
        Command::Coordinator(args) => coordinator::run(args).await?,
        Command::Worker(args) => worker::run(args).await?,
        Command::Submit(args) => cluster::submit(args).await?,
        Command::Status(args) => status::run(args).await?,
        Command::Pause(args) => cluster::control(args, Action::Pause).await?,
        Command::Resume(args) => cluster::control(args, Action::Resume).await?,
        Command::Cancel(args) => cluster::control(args, Action::Cancel).await?,
        Command::Backup(args) => cluster::backup(args).await?,
        Command::Export(args) => export::run(args).await?,
        Command::Graphs(args) => graphs::run(args).await?,
        Command::Report(args) => report::run(args).await?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "segre", &mut script);
            output::print(String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Exit::Yes)
}
