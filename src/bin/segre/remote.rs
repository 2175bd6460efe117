//! Single calls to a coordinator, with failures in words.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use segre_proto::{Access, Client, describe, describe_unreachable};
use tonic::{Code, Status};

use crate::args::parse_address;

#[derive(Debug, Clone, clap::Args)]
pub struct RemoteArgs {
    /// The file that the coordinator wrote when it started
    #[arg(long, value_name = "FILE")]
    pub access_file: PathBuf,
    /// Reach the coordinator here, and not at the address in the file: for a tunnel
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address)]
    pub address: Option<String>,
}

pub struct Remote {
    pub client: Client,
    address: String,
}

impl RemoteArgs {
    pub fn connect(&self) -> Result<Remote> {
        let mut access = Access::load(&self.access_file)?;
        access.address = self.address.clone().unwrap_or(access.address);
        Ok(Remote { client: access.client()?, address: access.address })
    }
}

impl Remote {
    pub fn explain(&self, status: &Status) -> anyhow::Error {
        let (address, cause) = (&self.address, describe(status));
        match status.code() {
            Code::Unavailable | Code::Unknown | Code::Cancelled => {
                anyhow!("cannot reach the coordinator at {}", describe_unreachable(address, status))
            }
            Code::Unauthenticated => anyhow!("the coordinator at {address} refuses the call: {cause}"),
            _ => anyhow!(cause),
        }
    }
}
