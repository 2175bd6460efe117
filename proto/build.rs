//! Compiles the protocol without `protoc`, and keeps its descriptors for the reflection service.

use std::path::PathBuf;

use prost::Message;

/// The methods of the first release. Programs that implement the service have no others.
const FIRST_METHODS: [&str; 9] = [
    "submit",
    "control",
    "get_status",
    "watch_status",
    "list_classes",
    "lease",
    "get_plan",
    "report",
    "heartbeat",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=segre");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let descriptors = protox::compile(["segre/v1/coordinator.proto"], ["."])?;
    std::fs::write(out.join("descriptors.bin"), descriptors.encode_to_vec())?;
    tonic_prost_build::configure().compile_fds(descriptors)?;

    let generated = out.join("segre.v1.rs");
    let code =
        with_default_methods(&std::fs::read_to_string(&generated)?).ok_or("the service has no trait")?;
    Ok(std::fs::write(generated, code)?)
}

/// Gives each later method of the server's trait a body that answers UNIMPLEMENTED, so that older implementations
/// still compile. tonic's own option for that would change the type of the released stream.
fn with_default_methods(code: &str) -> Option<String> {
    let start = code.find("pub trait Coordinator")?;
    let end = start + code[start..].find("\n    }\n")?;
    let mut methods = code[start..end].split("async fn ");
    let mut body = methods.next()?.to_owned();
    for method in methods {
        let is_later = !FIRST_METHODS.contains(&method.split('(').next()?);
        let default = r#" { drop(request); Err(tonic::Status::unimplemented("this coordinator is older")) }"#;
        body += "async fn ";
        body += &if is_later { method.replacen(';', default, 1) } else { method.to_owned() };
    }
    Some([&code[..start], &body, &code[end..]].concat())
}
