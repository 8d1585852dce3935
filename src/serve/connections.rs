//! Accepting clients, and their limits of time.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::Request;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Notify, Semaphore};
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutWriter;

use crate::files::most_locks;

/// Further clients wait to be accepted.
const MAX_CONNECTIONS: usize = 1000;

const MAX_HEAD_BYTES: usize = 1 << 16;

/// How long a client may take over its request's head, or leave a reply unread.
const STALL: Duration = Duration::from_secs(10);

/// How long the rest of a refused request is read and dropped.
const LINGER: Duration = Duration::from_secs(1);

/// How long a server that is told to stop goes on with the replies that it has begun.
const GRACE: Duration = Duration::from_secs(30);

/// The threads that wait for the disk.
const BLOCKING_THREADS: usize = 16;

/// Serves `router` until `shutdown`, and drops it. One thread is enough for the sockets, since all
/// work is done elsewhere.
pub(super) fn serve(
    listener: std::net::TcpListener,
    router: Router,
    shutdown: &Notify,
) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .max_blocking_threads(BLOCKING_THREADS)
        .enable_all()
        .build()?;
    // A connection holds its socket and perhaps an archive, and the worker needs files too.
    let most = MAX_CONNECTIONS.min(most_locks().div_ceil(2));
    let places = Arc::new(Semaphore::new(most));
    listener.set_nonblocking(true)?;
    runtime.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        log::info!("listening on http://{}", listener.local_addr()?);
        tokio::select! {
            () = accept(listener, router, &places) => {}
            () = shutdown.notified() => log::info!("stopping"),
        }
        let _ = timeout(GRACE, places.acquire_many(most as u32)).await;
        Ok(())
    })
}

async fn accept(listener: TcpListener, router: Router, places: &Arc<Semaphore>) {
    while let Ok(place) = places.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // The client has gone already, or the system is short of files for now.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        let router = router.clone();
        tokio::spawn(async move {
            answer(stream, router).await;
            drop(place);
        });
    }
}

/// Answers one request. No client sends more on a connection.
async fn answer(mut stream: TcpStream, router: Router) {
    let _ = stream.set_nodelay(true);
    let router = TowerToHyperService::new(router);
    {
        let mut guarded = TimeoutWriter::new(&mut stream);
        guarded.set_timeout(Some(STALL));
        let service = service_fn(|request| router.call(with_one_slash(request)));
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(STALL);
        http.keep_alive(false).max_buf_size(MAX_HEAD_BYTES);
        let _ = (http.serve_connection(TokioIo::new(pin!(guarded)), service)).await;
    }
    // Closing on unread bytes would reset the connection, and the client might lose the refusal.
    let _ = stream.shutdown().await;
    let _ = timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await;
}

/// OpenFold3 asks for `//ticket/msa`.
fn with_one_slash<B>(mut request: Request<B>) -> Request<B> {
    let rest = request.uri().path().strip_prefix("//");
    if let Some(Ok(path)) = rest.map(|rest| format!("/{rest}").parse()) {
        *request.uri_mut() = path;
    }
    request
}
