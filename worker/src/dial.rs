//! Finds the coordinator and opens a channel to it.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

use faultline_proto::Access;
use hyper_util::rt::TokioIo;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};

use crate::session::Failure;
use crate::{WorkerOptions, machine};

/// A real access file has less than a thousand bytes.
const MAX_ACCESS_FILE: u64 = 1 << 16;

pub(crate) fn read_access(options: &WorkerOptions) -> Result<Access, Failure> {
    let (path, name) = (&options.access, options.access.display());
    // NFS caches what a folder holds, and what it lacks, until the folder is opened again.
    drop(fs::read_dir(Path::new(".").join(path).with_file_name(".")));
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        if options.allow_commands {
            refuse_shared(&file)?;
        }
        file.take(MAX_ACCESS_FILE).read_to_end(&mut bytes)
    });
    read.map_err(|error| {
        let message = format!("cannot read {name}: {error}");
        match error.kind() {
            io::ErrorKind::PermissionDenied | io::ErrorKind::IsADirectory => {
                Failure::Refused(message)
            }
            _ => Failure::Away(message),
        }
    })?;
    let damaged = |error| {
        Failure::Refused(format!("{name} is not an access file from `faultline sweep`: {error}"))
    };
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let json: serde_json::Value = serde_json::from_slice(bytes).map_err(damaged)?;
    match json["format_version"].as_u64() {
        Some(version) if version != u64::from(Access::FORMAT_VERSION) => {
            Err(Failure::Refused(format!(
                "{name} has format version {version}, and this worker reads version {}: \
                 use the same release of faultline on both sides",
                Access::FORMAT_VERSION
            )))
        }
        _ => serde_json::from_slice(bytes).map_err(damaged),
    }
}

/// The file says whose certificate to trust, so whoever can write it can have commands run.
fn refuse_shared(file: &File) -> io::Result<()> {
    // SAFETY: the call touches no memory.
    let (about, user) = (file.metadata()?, unsafe { libc::geteuid() });
    if about.mode() & 0o022 == 0 && [0, user].contains(&about.uid()) {
        return Ok(());
    }
    let message = "with --allow-commands it must be yours, and writable by nobody else";
    Err(io::Error::new(io::ErrorKind::PermissionDenied, message))
}

/// A channel to the holder of the pinned certificate.
pub(crate) async fn remote(access: &Access) -> Result<Channel, Failure> {
    let direct = connect(access, &access.address).await;
    // Containers and laptops often cannot resolve their own name.
    if let Err(Failure::Away(_)) = direct
        && let Some((host, port)) = access.address.rsplit_once(':')
        && host == machine::host()
        && let Ok(channel) = connect(access, &format!("127.0.0.1:{port}")).await
    {
        return Ok(channel);
    }
    direct
}

async fn connect(access: &Access, address: &str) -> Result<Channel, Failure> {
    let tls = ClientTlsConfig::new()
        .ca_certificate(Certificate::from_pem(&access.certificate))
        .domain_name(Access::SERVER_NAME);
    let endpoint = Endpoint::from_shared(format!("https://{address}"))
        .and_then(|endpoint| endpoint.tls_config(tls))
        .map_err(|error| {
            let cause = root_cause(&error);
            Failure::Refused(format!(
                "the access file's address or certificate is damaged: {cause}"
            ))
        })?;
    let endpoint = endpoint.tcp_nodelay(true).connect_timeout(Duration::from_secs(10));
    endpoint.connect().await.map_err(|error| {
        let cause = root_cause(&error);
        // TLS reports its own errors as invalid data.
        match cause.downcast_ref::<io::Error>().map(io::Error::kind) {
            Some(io::ErrorKind::InvalidData) => Failure::Refused(format!(
                "{address} does not hold the certificate in the access file: {cause}"
            )),
            _ => Failure::Away(format!("cannot connect to {address}: {cause}")),
        }
    })
}

/// A channel to the process that started this one. No other process can reach either end.
pub(crate) async fn parent(socket: std::os::unix::net::UnixStream) -> Result<Channel, Failure> {
    let mut socket = Some(socket);
    let connector = tower::service_fn(move |_| {
        let socket = socket.take().ok_or_else(|| io::Error::from(io::ErrorKind::BrokenPipe));
        std::future::ready(socket.and_then(|socket| {
            socket.set_nonblocking(true)?;
            tokio::net::UnixStream::from_std(socket).map(TokioIo::new)
        }))
    });
    let channel = Endpoint::from_static("http://parent").connect_with_connector(connector).await;
    channel.map_err(|error| Failure::Away(root_cause(&error).to_string()))
}

fn root_cause<'a>(mut error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}
