//! The access file: where the coordinator is, and the secrets that it and its clients share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use serde::{Deserialize, Serialize};
use tonic::transport::{Channel, Endpoint, Uri};

/// The name in the coordinator's certificate. Clients trust that one certificate, wherever they find
/// it, so tunnels and changes of host need no new one.
pub const CERTIFICATE_NAME: &str = "segre-coordinator";

/// The content of an access file, which is JSON. It has no `Debug`, so that it cannot reach a log.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    /// HOST:PORT.
    pub address: String,
    /// The secret that every call must carry.
    pub token: String,
    /// In PEM.
    pub certificate: String,
    /// In PEM. Only the coordinator needs it.
    #[serde(default)]
    pub private_key: String,
}

/// Why an access file or an address cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AccessError {
    /// The file is not there.
    #[error("the access file {} does not exist: a coordinator writes it when it starts", .0.display())]
    Missing(PathBuf),
    /// The file cannot be read or written.
    #[error("cannot use the access file {}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file is not what a coordinator writes.
    #[error("the access file {} is damaged: {cause}. Copy it again from the coordinator", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The text is not HOST:PORT.
    #[error("{0:?} is not an address of the form HOST:PORT")]
    BadAddress(String),
}

pub(crate) fn endpoint(address: &str) -> Result<Endpoint, AccessError> {
    let is_host_and_port =
        |uri: &Uri| uri.port().is_some() && uri.authority().is_some_and(|whole| whole == address);
    let uri = format!("https://{address}").parse().ok().filter(is_host_and_port);
    uri.map(Channel::builder).ok_or_else(|| AccessError::BadAddress(address.to_owned()))
}

impl Access {
    /// Reads an access file, even one that an editor has saved again.
    pub fn load(path: &Path) -> Result<Self, AccessError> {
        let bytes = std::fs::read(path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => AccessError::Missing(path.to_owned()),
            _ => AccessError::Io { path: path.to_owned(), cause },
        })?;
        let damaged = |cause: String| AccessError::Damaged { path: path.to_owned(), cause };
        let text = segre_notation::text_of(&bytes).map_err(|error| damaged(error.to_string()))?;
        let is_comment = |line: &str| ["#", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
        let text =
            text.lines().map(|line| if is_comment(line) { "" } else { line }).collect::<Vec<_>>().join("\n");
        // The parser's own message may quote a secret.
        let access: Self = serde_json::from_str(&text).map_err(|error| {
            damaged(format!(
                "it is not JSON with an address, a token and a certificate (line {})",
                error.line()
            ))
        })?;
        if access.token.is_empty() || !access.token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(damaged("the token is empty, or has spaces or unusual characters".to_owned()));
        }
        let certificate = CertificateDer::from_pem_slice(access.certificate.as_bytes());
        if !certificate.is_ok_and(|der| rustls::RootCertStore::empty().add(der).is_ok()) {
            return Err(damaged("the certificate cannot be read".to_owned()));
        }
        endpoint(&access.address).map_err(|error| damaged(error.to_string()))?;
        Ok(access)
    }

    /// Replaces the file in one step. Only its owner can ever read it.
    pub fn save(&self, path: &Path) -> Result<(), AccessError> {
        let write = || {
            let folder =
                path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            writeln!(file, "{}", serde_json::to_string_pretty(self)?)?;
            file.as_file().sync_all()?;
            file.persist(path)?;
            Ok(())
        };
        write().map_err(|cause| AccessError::Io { path: path.to_owned(), cause })
    }
}
