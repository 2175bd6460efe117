//! The service on the network: TLS, the token, health and reflection.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use segre_proto::v1::coordinator_server::CoordinatorServer;
use segre_proto::{Access, AccessError, CERTIFICATE_NAME, DESCRIPTORS};
use subtle::ConstantTimeEq;
use tokio::net::TcpListener;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Identity, Server, ServerTlsConfig};
use tonic::{Request, Status};

use crate::accept;
use crate::error::{Error, Result};
use crate::service::Service;
use crate::store::faults;

/// Where a coordinator listens, and how its clients learn of it.
#[derive(Debug, Clone)]
pub struct Listen {
    /// HOST:PORT. Port 0 takes any free one.
    pub address: String,
    /// The address for the access file, where the one above is not how clients reach the coordinator.
    pub advertise: Option<String>,
    /// Where the token and certificate are kept, with the address for workers.
    pub access_file: PathBuf,
}

/// A bound socket with its secrets. Nothing has been written or served yet.
pub struct Listener {
    socket: TcpListener,
    server: Server,
    access: Access,
    access_file: PathBuf,
}

impl Listener {
    /// Takes the secrets from the access file, or makes new ones if there is none.
    pub async fn bind(listen: &Listen) -> Result<Self> {
        let fault = |cause: String| Error::Listen { address: listen.address.clone(), cause };
        let damaged =
            |cause: &str| AccessError::Damaged { path: listen.access_file.clone(), cause: cause.to_owned() };
        let mut access = match Access::load(&listen.access_file) {
            Err(AccessError::Missing(_)) => new_secrets().map_err(|error| fault(error.to_string()))?,
            other => other?,
        };
        let tls = ServerTlsConfig::new()
            .identity(Identity::from_pem(&access.certificate, &access.private_key))
            .timeout(Duration::from_secs(30));
        let server = Server::builder()
            .http2_keepalive_interval(Some(Duration::from_secs(60)))
            .tls_config(tls)
            .map_err(|_| damaged("the private key is missing, or does not fit the certificate"))?;
        let socket = TcpListener::bind(&listen.address).await.map_err(|error| fault(error.to_string()))?;
        let bound = socket.local_addr().map_err(|error| fault(error.to_string()))?;
        access.address = listen.advertise.clone().unwrap_or_else(|| reachable_address(bound));
        Access::check_address(&access.address)?;
        Ok(Self { socket, server, access, access_file: listen.access_file.clone() })
    }

    /// The address that clients are given.
    pub fn address(&self) -> &str {
        &self.access.address
    }

    pub(crate) async fn serve(mut self, service: Service) -> Result<()> {
        self.access
            .save(&self.access_file)
            .map_err(|error| faults::of_writer(&self.access_file, error.into()))?;
        let fault = |error: tonic_reflection::server::Error| Error::Listen {
            address: self.access.address.clone(),
            cause: error.to_string(),
        };
        let guard = TokenGuard(format!("Bearer {}", self.access.token));
        let (reporter, health) = tonic_health::server::health_reporter();
        reporter.set_serving::<CoordinatorServer<Service>>().await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let stopping = service.shared.stopping.clone().cancelled_owned();
        let serving = self
            .server
            .add_service(health)
            .add_service(InterceptedService::new(reflection().build_v1().map_err(fault)?, guard.clone()))
            .add_service(InterceptedService::new(reflection().build_v1alpha().map_err(fault)?, guard.clone()))
            .add_service(CoordinatorServer::with_interceptor(service, guard))
            .serve_with_incoming_shutdown(accept::connections(self.socket), stopping);
        tokio::spawn(async {
            if let Err(error) = serving.await {
                tracing::error!(%error, "the server has stopped");
            }
        });
        Ok(())
    }
}

fn new_secrets() -> Result<Access, rcgen::Error> {
    let names = [CERTIFICATE_NAME, "localhost", "127.0.0.1"].map(str::to_owned);
    let certified = rcgen::generate_simple_self_signed(names)?;
    Ok(Access {
        address: String::new(),
        // The thread's generator is cryptographic, and seeded by the operating system.
        token: format!("{:032x}{:032x}", rand::random::<u128>(), rand::random::<u128>()),
        certificate: certified.cert.pem(),
        private_key: certified.signing_key.serialize_pem(),
    })
}

/// Other nodes cannot reach 0.0.0.0, so they are given this host's name.
fn reachable_address(bound: SocketAddr) -> String {
    if bound.ip().is_unspecified() {
        format!("{}:{}", rustix::system::uname().nodename().to_string_lossy(), bound.port())
    } else {
        bound.to_string()
    }
}

/// Holds the one value of `authorization` that is let in.
#[derive(Clone)]
struct TokenGuard(String);

impl Interceptor for TokenGuard {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let offered = request.metadata().get("authorization").map_or(&[][..], |value| value.as_bytes());
        if offered.ct_eq(self.0.as_bytes()).into() {
            Ok(request)
        } else {
            Err(Status::unauthenticated(
                "the token is wrong or missing: use the coordinator's present access file",
            ))
        }
    }
}
