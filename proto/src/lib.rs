//! The gRPC protocol of segre: its messages, their conversions, and the access file that lets a client in.

#![deny(missing_docs)]

mod access;
#[doc(hidden)]
pub mod bytes;
mod client;
mod convert;
mod find;
mod overview;
mod progress;

pub use access::{Access, AccessError, CERTIFICATE_NAME};
pub use client::{Client, Credentials, describe, describe_unreachable, has_other_secrets};
pub use convert::Malformed;

/// The generated messages, client and server.
pub mod v1 {
    tonic::include_proto!("segre.v1");
}

/// The descriptors of the `.proto` files.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// Changes only when a worker and a coordinator would no longer mean the same by a plan or a report.
pub const PROTOCOL_VERSION: u32 = 1;
