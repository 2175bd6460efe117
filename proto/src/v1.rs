//! The generated messages, client and server.

tonic::include_proto!("segre.v1");
