//! The gRPC protocol of segre: its messages, their conversions, and the access file that lets a client in.

#![deny(missing_docs)]

mod access;
#[doc(hidden)]
pub mod bytes;
mod client;
mod compat;
mod convert;
mod find;
pub mod v1;

pub use access::{Access, AccessError, CERTIFICATE_NAME};
pub use client::{Client, Credentials, describe, describe_unreachable, has_other_secrets};
pub use convert::Malformed;

/// The descriptors of the `.proto` files.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// Changes only when a worker and a coordinator would no longer mean the same by a plan or a report.
pub const PROTOCOL_VERSION: u32 = 1;
