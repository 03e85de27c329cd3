//! Accepts workers from other machines, over TLS, and writes the file that lets them in.

use std::error::Error;
use std::io::{self, Write};
use std::net::{IpAddr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use faultline_logic::Stopped;
use faultline_proto::Access;
use tempfile::NamedTempFile;
use tokio_stream::StreamExt;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, Server, ServerTlsConfig};

use super::hub::Hub;
use super::service::{Admission, Service};
use crate::paths::folder_of;

pub(super) struct Listener {
    pub access_file: PathBuf,
}

impl Listener {
    /// Serves on the current runtime, with a token and a certificate that exist for this run only.
    pub(super) fn start(
        hub: &Arc<Hub>,
        heartbeat: Duration,
        listen: &str,
        advertise: Option<&str>,
        run_dir: &Path,
    ) -> Result<Listener, Stopped> {
        let serve = || -> Result<Access, Box<dyn Error>> {
            let socket = TcpListener::bind(listen).map_err(|error| match error.kind() {
                io::ErrorKind::InvalidInput => "expected HOST:PORT, such as 0.0.0.0:7070".into(),
                _ => error.to_string(),
            })?;
            socket.set_nonblocking(true)?;
            let address = advertised(socket.local_addr()?, advertise)?;
            let keys = rcgen::generate_simple_self_signed([Access::SERVER_NAME.into()])?;
            let identity = Identity::from_pem(keys.cert.pem(), keys.signing_key.serialize_pem());
            let tls = ServerTlsConfig::new().identity(identity).timeout(Duration::from_secs(20));
            let token = random_token()?;
            let admission = Admission::Token(blake3::hash(token.as_bytes()));
            let service = Service { hub: hub.clone(), heartbeat, admission }.into_server();
            let server = Server::builder().tls_config(tls)?;
            tokio::spawn(server.serve_with_incoming(service, Box::pin(incoming(socket)?)));
            Ok(Access::new(address, token, keys.cert.pem()))
        };
        allow_many_connections();
        let access =
            serve().map_err(|error| Stopped(format!("cannot listen on {listen}: {error}")))?;
        let listener = Listener { access_file: run_dir.join("access.json") };
        listener.publish(&access).map_err(|error| {
            Stopped(format!("cannot write {}: {error}", listener.access_file.display()))
        })?;
        tracing::info!(
            "listening on {}; join with: faultline worker --access {}",
            access.address,
            listener.access_file.display()
        );
        Ok(listener)
    }

    /// Tells workers that come late not to wait.
    pub(super) fn mark_finished(&self) {
        if let Err(error) = self.publish(&Access::finished()) {
            tracing::warn!("cannot write {}: {error}", self.access_file.display());
        }
    }

    /// A worker never sees half a file, and nobody else can ever read it.
    fn publish(&self, access: &Access) -> io::Result<()> {
        let mut draft = NamedTempFile::new_in(folder_of(&self.access_file))?;
        draft.write_all(
            (serde_json::to_string_pretty(access)?
                + "
")
            .as_bytes(),
        )?;
        draft.persist(&self.access_file)?;
        Ok(())
    }
}

fn incoming(
    socket: TcpListener,
) -> io::Result<impl tokio_stream::Stream<Item = io::Result<tokio::net::TcpStream>>> {
    let connections = TcpIncoming::from(tokio::net::TcpListener::from_std(socket)?)
        .with_nodelay(Some(true))
        .with_keepalive(Some(Duration::from_secs(60)));
    // Out of file descriptors, accepting fails at once and for ever, and would spin.
    Ok(connections.then(|connection| async {
        if connection.is_err() {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        connection
    }))
}

/// The `HOST:PORT` for workers to dial.
fn advertised(bound: SocketAddr, advertise: Option<&str>) -> Result<String, Box<dyn Error>> {
    let port = bound.port();
    let host = match advertise {
        Some(host) => host.into(),
        None if bound.ip().is_unspecified() => hostname::get()?.to_string_lossy().into_owned(),
        None => bound.ip().to_string(),
    };
    if let Ok(ip) = host.parse::<IpAddr>() {
        return Ok(SocketAddr::new(ip, port).to_string());
    }
    match host.parse::<tonic::codegen::http::uri::Authority>() {
        Ok(authority) if authority.host() == host => Ok(format!("{host}:{port}")),
        Ok(authority) if authority.port().is_some() && !host.contains('@') => Ok(host),
        _ => Err(format!("the address to advertise, `{host}`, is not HOST or HOST:PORT").into()),
    }
}

fn random_token() -> Result<String, String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|error| error.to_string())?;
    Ok(blake3::Hash::from_bytes(bytes).to_hex().to_string())
}

/// The usual soft limit of 1,024 open files would cap the number of workers.
fn allow_many_connections() {
    if let Err(error) = rlimit::increase_nofile_limit(1 << 16) {
        tracing::debug!("cannot raise the limit on open files: {error}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_advertised_address_gets_the_bound_port_unless_it_has_one() {
        let address = |bound: &str, advertise| advertised(bound.parse().unwrap(), advertise).ok();
        assert_eq!(address("10.0.0.1:7", None).unwrap(), "10.0.0.1:7");
        assert_eq!(address("[::1]:7", None).unwrap(), "[::1]:7");
        assert_eq!(address("0.0.0.0:7", Some("login-ib")).unwrap(), "login-ib:7");
        assert_eq!(address("0.0.0.0:7", Some("gateway:99")).unwrap(), "gateway:99");
        assert_eq!(address("[::]:7", Some("fd00::1")).unwrap(), "[fd00::1]:7");
        assert!(!address("0.0.0.0:7", None).unwrap().contains("0.0.0.0"));
        for bad in ["", "https://host", "host:port", "two words", "me@host:1"] {
            assert_eq!(address("0.0.0.0:7", Some(bad)), None, "{bad}");
        }
    }
}
