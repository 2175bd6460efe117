//! How a command reaches a coordinator.

use std::path::PathBuf;

use segre::cluster::{Cluster, check_address};

#[derive(Debug, Clone, clap::Args)]
pub struct ClusterArgs {
    /// The file that the coordinator wrote when it started
    #[arg(long, value_name = "FILE")]
    pub access_file: PathBuf,
    /// Reach the coordinator here, and not at the address in the file: for a tunnel
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address)]
    pub address: Option<String>,
}

impl ClusterArgs {
    pub fn cluster(&self) -> Cluster {
        let mut cluster = Cluster::new(&self.access_file);
        cluster.address = self.address.clone();
        cluster
    }
}

pub fn parse_address(text: &str) -> segre::Result<String> {
    check_address(text).map(|()| text.to_owned())
}
