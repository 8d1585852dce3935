//! The protocol's routes and replies.
//!
//! Clients show their users nothing of a ticket but a fixed message about invalid proteins, while
//! they log any reply that is not JSON. So only a bad query gets the status `ERROR`, and other
//! refusals are plain text.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::extract::{self, Path};
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use futures_util::stream::poll_fn;
use serde_json::json;
use tokio::sync::{Semaphore, mpsc};
use tokio::time::{Instant, timeout, timeout_at};
use tokio_util::io::ReaderStream;

use super::access::Access;
use super::cache::Key;
use super::jobs::{Jobs, Status, Watch};
use super::request::{Refusal, Request, Route};
use super::templates::{MAX_NAMES, Structures};
use crate::files::warn;

const MAX_BODY_BYTES: usize = 1 << 20;

/// The time that a client has for sending its form.
const BODY_TIME: Duration = Duration::from_secs(10);

/// How long a reply waits for its job to end. Clients give up on a reply after 6.02 s, and sleep for
/// 5 to 60 s if it says that the job goes on.
const PATIENCE: Duration = Duration::from_secs(5);

/// Each archive of templates holds a thread and a whole structure.
static TEMPLATE_WRITERS: Semaphore = Semaphore::const_new(8);

const CHUNK_BYTES: usize = 1 << 16;

pub(super) struct Server {
    pub jobs: Jobs,
    pub structures: Option<Arc<Structures>>,
    pub access: Access,
    pub max_chains: usize,
}

type State = extract::State<Arc<Server>>;

pub(super) fn router(server: Server) -> Router {
    let server = Arc::new(server);
    Router::new()
        .route(
            "/ticket/msa",
            post(|state, body| submit(state, Route::Msa, body)),
        )
        .route(
            "/ticket/pair",
            post(|state, body| submit(state, Route::Pair, body)),
        )
        .route("/ticket/{ticket}", get(poll))
        .route("/result/download/{ticket}", get(download))
        .route("/template/{names}", get(templates))
        .route("/queue", get(queue))
        .route_layer(middleware::from_fn_with_state(server.clone(), guard))
        .route("/health", get("ok\n"))
        .fallback((
            StatusCode::NOT_FOUND,
            "this is psifer serve, which has no such route\n",
        ))
        .with_state(server)
}

/// Turns away whoever lacks a key. A web page could otherwise use the server through a browser on
/// a trusted machine, and only browsers send `Origin`.
async fn guard(
    server: State,
    headers: HeaderMap,
    request: extract::Request,
    next: Next,
) -> Response {
    let value = |name| headers.get(name).map(|it| it.as_bytes());
    if value("origin").is_some() {
        return refuse(StatusCode::FORBIDDEN, "web pages may not use this server");
    }
    if !server
        .access
        .admits(value("x-api-key"), value("authorization"))
    {
        let reason = "this server needs a valid key in X-API-Key, or a user and a password";
        let challenge = [(header::WWW_AUTHENTICATE, "Basic realm=\"psifer\"")];
        return (challenge, refuse(StatusCode::UNAUTHORIZED, reason)).into_response();
    }
    next.run(request).await
}

/// The body is a form whatever its label says, since Boltz calls it JSON when it sends a key.
async fn submit(server: State, route: Route, body: Body) -> Response {
    let deadline = Instant::now() + PATIENCE;
    let form = match read(body).await {
        Ok(form) => form,
        Err((code, reason)) => return refuse(code, &reason),
    };
    let submit =
        move || Request::parse(route, &form, server.max_chains).map(|it| server.jobs.submit(it));
    match blocking(submit).await {
        Ok(Ok((ticket, watch))) => report(ticket, watch, deadline).await,
        Ok(Err(full)) => no_job(StatusCode::TOO_MANY_REQUESTS, "RATELIMIT", &full),
        Err(Refusal::Query(reason)) => no_job(StatusCode::BAD_REQUEST, "ERROR", &reason),
        Err(Refusal::Form(reason)) => refuse(StatusCode::BAD_REQUEST, &reason),
    }
}

async fn read(body: Body) -> Result<Bytes, (StatusCode, String)> {
    let too_large = || {
        let reason = format!("the body is cut short, or over the limit of {MAX_BODY_BYTES} bytes");
        (StatusCode::PAYLOAD_TOO_LARGE, reason)
    };
    if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    let form = timeout(BODY_TIME, to_bytes(body, MAX_BODY_BYTES))
        .await
        .map_err(|_| {
            let reason = format!(
                "the body took more than the limit of {} s",
                BODY_TIME.as_secs()
            );
            (StatusCode::REQUEST_TIMEOUT, reason)
        })?;
    form.map_err(|_| too_large())
}

/// Clients would poll for ever after `UNKNOWN`. After `RATELIMIT` they submit their job again.
async fn poll(server: State, Path(ticket): Path<String>) -> Response {
    let deadline = Instant::now() + PATIENCE;
    let find = move || Key::parse(&ticket).and_then(|it| Some((it, server.jobs.find(it)?)));
    match blocking(find).await {
        Some((ticket, watch)) => report(ticket, watch, deadline).await,
        None => no_job(
            StatusCode::NOT_FOUND,
            "RATELIMIT",
            "no job has this ticket; submit it again",
        ),
    }
}

/// Tells a job's status, once it has ended or at the deadline.
async fn report(ticket: Key, mut watch: Watch, deadline: Instant) -> Response {
    let has_ended = |status: &Status| matches!(status, Status::Complete | Status::Failed);
    let _ = timeout_at(deadline, watch.wait_for(has_ended)).await;
    let status = match *watch.borrow() {
        Status::Pending => "PENDING",
        Status::Running => "RUNNING",
        Status::Complete => "COMPLETE",
        Status::Failed => "ERROR",
    };
    as_json(json!({"id": ticket.to_string(), "status": status}))
}

/// The length lets a client see if its download breaks off.
async fn download(server: State, Path(ticket): Path<String>) -> Response {
    let open = move || {
        let file = server.jobs.archive(Key::parse(&ticket)?)?;
        Some((file.metadata().ok()?.len(), file))
    };
    let Some((length, file)) = blocking(open).await else {
        return refuse(StatusCode::BAD_REQUEST, "no complete job has this ticket");
    };
    let stream = ReaderStream::with_capacity(tokio::fs::File::from_std(file), CHUNK_BYTES);
    (
        [(header::CONTENT_LENGTH, length)],
        as_archive(Body::from_stream(stream)),
    )
        .into_response()
}

/// Large structures take longer than a client waits, so the archive is sent as it is written.
async fn templates(server: State, Path(names): Path<String>) -> Response {
    let Some(structures) = server.structures.clone() else {
        return refuse(
            StatusCode::NOT_FOUND,
            "this server was started without --structures",
        );
    };
    let names = Vec::from_iter(names.split(',').map(str::to_owned));
    if names.len() > MAX_NAMES {
        let reason = format!("more than the limit of {MAX_NAMES} templates");
        return refuse(StatusCode::BAD_REQUEST, &reason);
    }
    let permit = TEMPLATE_WRITERS.acquire().await;
    let (sender, mut chunks) = mpsc::channel(1);
    tokio::task::spawn_blocking(move || {
        let _permit = permit;
        let out = io::BufWriter::with_capacity(CHUNK_BYTES, Chunks(&sender));
        // The error breaks the connection off, so that no client takes the archive for whole.
        if let Err(fault) = structures.write(&names, out).map_err(|it| it.to_string())
            && sender.blocking_send(Err(fault.clone())).is_ok()
        {
            warn(fault);
        }
    });
    as_archive(Body::from_stream(poll_fn(move |context| {
        chunks.poll_recv(context)
    })))
}

/// Hands what a thread writes to a reply.
struct Chunks<'a>(&'a mpsc::Sender<Result<Vec<u8>, String>>);

impl io::Write for Chunks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = self.0.blocking_send(Ok(bytes.to_vec()));
        sent.map(|()| bytes.len())
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

async fn queue(server: State) -> Response {
    as_json(json!({"queued": blocking(move || server.jobs.open()).await}))
}

/// Runs what may wait for the disk, while other clients are served.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.unwrap_or_else(|fault| std::panic::resume_unwind(fault.into_panic()))
}

fn refuse(code: StatusCode, reason: &str) -> Response {
    log::info!("refused: {reason}");
    (code, format!("psifer serve: {reason}\n")).into_response()
}

/// A refusal that the client is to act on by its `status`.
fn no_job(code: StatusCode, status: &str, reason: &str) -> Response {
    log::info!("refused: {reason}");
    (code, as_json(json!({"status": status, "reason": reason}))).into_response()
}

fn as_json(value: serde_json::Value) -> Response {
    (
        [(header::CONTENT_TYPE, "application/json")],
        value.to_string(),
    )
        .into_response()
}

fn as_archive(body: Body) -> Response {
    ([(header::CONTENT_TYPE, "application/octet-stream")], body).into_response()
}
