//! Starting and stopping a coordinator.

use std::path::Path;
use std::sync::Arc;

use hyper_util::rt::TokioIo;
use segre_proto::v1::coordinator_server::CoordinatorServer;
use segre_proto::{Client, Credentials};
use tokio::sync::{Semaphore, mpsc};
use tokio::task::JoinHandle;
use tonic::transport::{Endpoint, Server};

use crate::error::{Error, Result};
use crate::listener::Listener;
use crate::reactor::Reactor;
use crate::scheduler::Timing;
use crate::service::Service;
use crate::shared::Shared;
use crate::store::{Database, Store, faults};

/// How a coordinator runs.
#[derive(Debug, Clone)]
pub struct Config {
    /// The lengths of leases and slices.
    pub timing: Timing,
    /// The most threads that classify solutions at once.
    pub threads: usize,
    /// Whether to take up every job in the database, and wait for the holders of its leases. Otherwise
    /// only the jobs that are submitted run, and their old leases are void.
    pub serves_all_jobs: bool,
}

/// A running coordinator. Nothing can reach it until [`serve`](Self::serve) is called.
pub struct Coordinator {
    service: Service,
    reactor: JoinHandle<Result<()>>,
    migration: Option<String>,
}

impl Coordinator {
    /// Opens or creates the database, which no other coordinator may then write. An older format is migrated.
    pub async fn start(database: &Path, config: &Config) -> Result<Self> {
        Self::open(database, config).await.map_err(|error| faults::of_writer(database, error))
    }

    async fn open(database: &Path, config: &Config) -> Result<Self> {
        let mut store = Store::open(database).await?;
        let migration = store.migration.take();
        let shared = Arc::new(Shared::new(Database::of_checked(&store.path)));
        let (chores, to_do) = mpsc::unbounded_channel();
        let reactor =
            Reactor::new(store, shared.clone(), chores, config.timing, config.serves_all_jobs).await?;
        let (commands, receiver) = mpsc::channel(4096);
        let service = Service { shared, commands, cores: Arc::new(Semaphore::new(config.threads.max(1))) };
        tokio::spawn(service.clone().do_chores(to_do));
        let coordinator = Self { service, reactor: tokio::spawn(reactor.run(receiver)), migration };
        if config.serves_all_jobs
            && let Err(failure) = coordinator.service.resume_interrupted_finds().await
        {
            coordinator.stop().await?;
            return Err(Error::Damaged(format!("a find cannot go on: {}", failure.message())));
        }
        Ok(coordinator)
    }

    /// If the start has migrated the database from an older format, a sentence that says so. It was logged too.
    pub fn migration(&self) -> Option<&str> {
        self.migration.as_deref()
    }

    /// A client that speaks gRPC to this coordinator through memory, with no socket.
    pub fn client(&self) -> Client {
        let service = self.service.clone();
        let connect = tower::service_fn(move |_| {
            let (near, far) = tokio::io::duplex(1 << 20);
            let server = Server::builder().add_service(CoordinatorServer::new(service.clone()));
            tokio::spawn(server.serve_with_incoming(tokio_stream::once(Ok::<_, std::io::Error>(far))));
            std::future::ready(Ok::<_, std::io::Error>(TokioIo::new(near)))
        });
        Credentials::default()
            .client(Endpoint::from_static("http://in-process").connect_with_connector_lazy(connect))
    }

    /// Writes the access file, and serves the network.
    pub async fn serve(&self, listener: Listener) -> Result<()> {
        listener.serve(self.service.clone()).await
    }

    /// Whether a submission is being planned, and so is not yet among the jobs, or a find is running.
    pub fn is_planning(&self) -> bool {
        self.service.shared.is_planning()
    }

    /// Resolves when the coordinator has stopped of its own accord. [`stop`](Self::stop) then says why.
    pub async fn failed(&self) {
        // The reactor drops its end of the channel however it ends.
        self.service.commands.closed().await;
    }

    /// Finishes the transaction in hand, and closes the database.
    pub async fn stop(self) -> Result<()> {
        self.service.shared.stopping.cancel();
        self.reactor.await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
    }
}
