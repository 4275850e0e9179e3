//! Accepts connections until Ctrl-C, and then lets them finish.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use pathvia::CancelToken;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{sleep, timeout};

use super::routes::Router;

/// Each may hold a body, so this bounds their memory. Further clients wait until one closes.
const MOST_CONNECTIONS: usize = 512;
const MOST_HEADER_BYTES: usize = 64 << 10;
/// A connection that sends no whole header for this long is closed.
const IDLE_TIME: Duration = Duration::from_secs(30);
/// How long the last answers have to go out.
const CLOSING_TIME: Duration = Duration::from_secs(2);
const STOP_CHECK: Duration = Duration::from_millis(100);

pub(super) fn serve(listener: std::net::TcpListener, router: Router, stop: &CancelToken) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().enable_time().build()?;
    runtime.block_on(async { serve_until(TcpListener::from_std(listener)?, Arc::new(router), stop).await })
}

async fn serve_until(listener: TcpListener, router: Arc<Router>, stop: &CancelToken) -> io::Result<()> {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE_TIME).max_buf_size(MOST_HEADER_BYTES);
    let (room, open) = (Arc::new(Semaphore::new(MOST_CONNECTIONS)), GracefulShutdown::new());
    while !stop.is_cancelled() {
        let Ok(Some((stream, place))) = timeout(STOP_CHECK, accept(&listener, &room)).await else { continue };
        let router = Arc::clone(&router);
        let respond = service_fn(move |request| {
            let router = Arc::clone(&router);
            async move { Ok::<_, Infallible>(router.respond(request).await) }
        });
        // When the client goes away, the connection drops the response under way, and that cancels its job.
        let connection = open.watch(http.serve_connection(TokioIo::new(stream), respond));
        tokio::spawn(async move {
            // A broken connection is its client's concern.
            let _ = connection.await;
            drop(place);
        });
    }
    drop(listener);
    router.workers.stop();
    let _ = timeout(CLOSING_TIME, open.shutdown()).await;
    Ok(())
}

async fn accept(listener: &TcpListener, room: &Arc<Semaphore>) -> Option<(TcpStream, OwnedSemaphorePermit)> {
    let place = Arc::clone(room).acquire_owned().await.ok()?;
    let Ok((stream, _)) = listener.accept().await else {
        // Such as too many open files, which passes.
        sleep(STOP_CHECK).await;
        return None;
    };
    // Without this, the last piece of an answer may wait for the acknowledgement of the one before.
    stream.set_nodelay(true).ok()?;
    Some((stream, place))
}
