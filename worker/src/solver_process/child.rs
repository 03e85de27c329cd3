//! The solver's end of the socket.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::thread;

use faultline_logic::{Context, Outcome, Undecided};
use faultline_proto::MAX_WORKER_MESSAGE;

use super::{Reply, Request, greeting, push_frame};
use crate::run_tests::Runners;
use crate::solve::Solver;
use crate::{WorkerError, clock, machine};

/// Both z3 and the translation to it recurse on the depth of a term.
const STACK_BYTES: usize = 512 << 20;

/// Leaves room for the reports that share a message with it.
const MAX_ANSWER: usize = MAX_WORKER_MESSAGE / 2;

/// Decides what the worker that started this process sends: the hidden `faultline solver`.
pub fn serve_solver() -> Result<(), WorkerError> {
    let socket = machine::parent_socket().map_err(|error| {
        WorkerError(format!("only a worker can start a solver process: {error}"))
    })?;
    machine::prefer_huge_pages();
    thread::Builder::new()
        .name("solver".into())
        .stack_size(STACK_BYTES)
        .spawn(move || serve(&socket))
        .and_then(|thread| thread.join().unwrap_or_else(|_| Err(io::Error::other("it panicked"))))
        .map_err(|error| WorkerError(format!("the solver cannot go on: {error}")))
}

fn serve(socket: &UnixStream) -> io::Result<()> {
    send(socket, greeting().as_bytes())?;
    let (mut solver, mut runners) = (Solver::new(), Runners::default());
    let mut input = BufReader::new(socket);
    let mut context = Context::new(Vec::new());
    while !input.fill_buf()?.is_empty() {
        let (limits, has_context): Request =
            postcard::from_bytes(&receive(&mut input)?).map_err(io::Error::other)?;
        if has_context {
            context = Context::new(receive(&mut input)?);
        }
        let query = receive(&mut input)?;
        let start = clock::processor_time();
        let ran = runners.decide(&context, &query);
        let outcome = match ran.unwrap_or_else(|| solver.decide(&context, &query, limits)) {
            Outcome::Answered(answer) if answer.len() > MAX_ANSWER => Outcome::Undecided(
                Undecided::Rejected(format!("its answer is over {} MiB", MAX_ANSWER >> 20)),
            ),
            outcome => outcome,
        };
        let reply: Reply = (outcome, clock::processor_time() - start);
        send(socket, &postcard::to_stdvec(&reply).map_err(io::Error::other)?)?;
    }
    Ok(())
}

fn receive(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 4];
    input.read_exact(&mut length)?;
    let mut bytes = vec![0; u32::from_be_bytes(length) as usize];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn send(mut socket: &UnixStream, bytes: &[u8]) -> io::Result<()> {
    let mut frame = Vec::new();
    push_frame(&mut frame, bytes);
    socket.write_all(&frame)
}
