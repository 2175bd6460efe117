//! Connections to a coordinator.

use std::error::Error;
use std::time::Duration;

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig};
use tonic::{Request, Status};

use crate::access::{Access, AccessError, CERTIFICATE_NAME, endpoint};
use crate::bytes::LARGEST_REPLY;
use crate::v1::coordinator_client::CoordinatorClient;

/// A connection to a coordinator. Its clones share it.
pub type Client = CoordinatorClient<InterceptedService<Channel, Credentials>>;

/// Adds the token to every call. The default has none, for a coordinator in the same process.
#[derive(Clone, Default)]
pub struct Credentials(Option<MetadataValue<Ascii>>);

impl Credentials {
    /// A client that sends these credentials over the channel.
    pub fn client(self, channel: Channel) -> Client {
        CoordinatorClient::with_interceptor(channel, self).max_decoding_message_size(LARGEST_REPLY)
    }
}

impl Interceptor for Credentials {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert("authorization", value.clone());
        }
        Ok(request)
    }
}

impl Access {
    /// Refuses what is not HOST:PORT.
    pub fn check_address(address: &str) -> Result<(), AccessError> {
        endpoint(address).map(|_| ())
    }

    /// A channel that connects on first use, and again whenever it has to. It notices a dead peer.
    pub fn channel(&self) -> Result<Channel, AccessError> {
        let tls = ClientTlsConfig::new()
            .ca_certificate(Certificate::from_pem(&self.certificate))
            .domain_name(CERTIFICATE_NAME)
            .timeout(Duration::from_secs(10));
        let endpoint = endpoint(&self.address)?
            .connect_timeout(Duration::from_secs(10))
            .http2_keep_alive_interval(Duration::from_secs(10))
            .keep_alive_timeout(Duration::from_secs(20))
            .tls_config(tls)
            .map_err(|_| AccessError::BadAddress(self.address.clone()))?;
        Ok(endpoint.connect_lazy())
    }

    /// The token, ready to be added to calls.
    pub fn credentials(&self) -> Credentials {
        let mut value = MetadataValue::try_from(format!("Bearer {}", self.token)).ok();
        value.iter_mut().for_each(|value| value.set_sensitive(true));
        Credentials(value)
    }

    /// A client of the coordinator that wrote the file. It connects on first use.
    pub fn client(&self) -> Result<Client, AccessError> {
        Ok(self.credentials().client(self.channel()?))
    }
}

fn causes(status: &Status) -> impl Iterator<Item = &(dyn Error + 'static)> {
    std::iter::successors(status.source(), |&cause| cause.source())
}

/// A failed call in words. A failure of the connection is told by its root cause.
pub fn describe(status: &Status) -> String {
    match causes(status).last() {
        Some(cause) => cause.to_string(),
        None => status.message().to_owned(),
    }
}

/// Whether a call failed because the coordinator does not have the access file's certificate.
/// Trying again with the same file cannot help.
pub fn has_other_secrets(status: &Status) -> bool {
    // An I/O error does not give the error that it wraps as its source.
    causes(status)
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>()?.get_ref()?.downcast_ref())
        .any(|cause| matches!(cause, rustls::Error::InvalidCertificate(_)))
}

/// Why the coordinator at an address gave no answer, and what the user can do about it.
pub fn describe_unreachable(address: &str, status: &Status) -> String {
    if has_other_secrets(status) {
        return format!(
            "{address}: the coordinator's certificate is not the one in this access file, so its secrets have changed. \
             Copy the access file again from the coordinator"
        );
    }
    let cause = describe(status);
    if status.source().is_none() {
        // The coordinator itself said so, and so its address is right.
        return format!("{address}: {cause}");
    }
    format!(
        "{address}: {cause}. If the coordinator is running, but has another address from here, give that with \
         --address HOST:PORT, or start the coordinator with --advertise HOST:PORT"
    )
}
