//! Who may join a run, and when a worker leaves.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use faultline_logic::ENCODING_VERSION;
use faultline_proto::coordinator_client::CoordinatorClient;
use faultline_proto::{
    Access, Hello, MAX_WORKER_MESSAGE, PROTOCOL_VERSION, Report, Reports, TOKEN_HEADER,
    WorkerMessage,
};
use tempfile::tempdir;
use tokio_stream::StreamExt;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};
use tonic::{Code, Status};

use super::processes::{Running, wait_until};
use super::{listening, solve, worker, worker_command};

pub fn read_access(run_dir: &Path) -> Access {
    serde_json::from_slice(&fs::read(run_dir.join("access.json")).unwrap()).unwrap()
}

/// What a worker says when it gives up on an access file with this text.
fn complaint(text: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let (code, stderr) = Running::start(&mut worker_command(file.path())).finish();
    assert_eq!(code, Some(2), "{stderr}");
    stderr
}

/// The error with which the coordinator answers these messages.
#[tokio::main(flavor = "current_thread")]
async fn refusal(access: &Access, messages: Vec<WorkerMessage>) -> Status {
    let tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(&access.certificate));
    let endpoint = Endpoint::from_shared(format!("https://{}", access.address)).unwrap();
    let channel = endpoint.tls_config(tls.domain_name(Access::SERVER_NAME)).unwrap().connect_lazy();
    let mut request =
        tonic::Request::new(tokio_stream::iter(messages).chain(tokio_stream::pending()));
    request.metadata_mut().insert(TOKEN_HEADER, access.token.parse().unwrap());
    match CoordinatorClient::new(channel).work(request).await {
        Ok(stream) => {
            stream.into_inner().filter_map(Result::err).next().await.expect("it is refused")
        }
        Err(status) => status,
    }
}

fn hello(protocol_version: u32, encoding_version: u32) -> WorkerMessage {
    Hello { protocol_version, encoding_version, slots: 1, ..Hello::default() }.into()
}

/// Tries each thing that the run in this folder must refuse.
pub fn check_refusals(run_dir: &Path) {
    let access = read_access(run_dir);
    let other_dir = tempdir().unwrap();
    let _other_run = listening(other_dir.path());
    let other = read_access(other_dir.path());
    let complaint_with = |token: &str, certificate: &str| {
        let forged = Access::new(access.address.clone(), token.into(), certificate.into());
        complaint(&serde_json::to_string(&forged).unwrap())
    };
    assert!(complaint_with(&other.token, &access.certificate).contains("its token is not"));
    assert!(complaint_with(&access.token, &other.certificate).contains("not hold the certificate"));

    let oversized = Report { outcome: Some(vec![0; MAX_WORKER_MESSAGE]), ..Report::default() };
    let oversized = Reports { reports: vec![oversized] }.into();
    let status = refusal(&access, vec![hello(PROTOCOL_VERSION, ENCODING_VERSION), oversized]);
    assert_eq!(status.code(), Code::OutOfRange, "{status}");

    for (protocol, encoding) in [(99, ENCODING_VERSION), (PROTOCOL_VERSION, 99)] {
        let status = refusal(&access, vec![hello(protocol, encoding)]);
        assert!(status.message().contains(&format!("protocol version {protocol}.{encoding}")));
    }
}

#[test]
fn a_worker_follows_a_resumed_run_and_exits_when_it_is_done() {
    let run_dir = tempdir().unwrap();
    let interrupted = listening(run_dir.path());
    let mode = fs::metadata(run_dir.path().join("access.json")).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
    let (token, mut worker) = (read_access(run_dir.path()).token, worker(run_dir.path()));
    solve(&interrupted, 0..5);
    drop(interrupted);

    let resumed = listening(run_dir.path());
    assert_ne!(read_access(run_dir.path()).token, token);
    solve(&resumed, 0..10);
    resumed.shutdown().unwrap();
    assert_eq!(worker.finish().0, Some(0));

    let mut late = worker_command(&run_dir.path().join("access.json"));
    assert_eq!(Running::start(late.args(["--patience", "0.1"])).finish().0, Some(0));
}

#[test]
fn a_worker_exits_when_the_coordinator_stays_away() {
    let run_dir = tempdir().unwrap();
    let cluster = listening(run_dir.path());
    let mut command = worker_command(&run_dir.path().join("access.json"));
    let mut worker = Running::start(command.args(["--patience", "1"]));
    wait_until("the worker has joined", || cluster.progress().workers == 1);
    drop(cluster);
    let (code, stderr) = worker.finish();
    assert_eq!(code, Some(2));
    assert!(stderr.contains("stayed away"), "{stderr}");
}

#[test]
fn a_damaged_access_file_is_named_as_the_cause() {
    assert!(complaint("").contains("is not an access file"));
    assert!(complaint(r#"{"format_version": 1}"#).contains("missing field `address`"));
    assert!(complaint(r#"{"format_version": 7}"#).contains("format version 7"));
}
