//! Serves one connection, in HTTP/1.1 or cleartext HTTP/2, until it ends or times out.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::http::Request;
use futures_util::FutureExt;
use hyper::body::Incoming;
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto::Builder;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep, timeout};
use tower::ServiceExt;

use super::connection_state::{Admission, ConnectionState};
use super::socket::{Socket, Waiting};
use super::stack;

/// HTTP/1's headers must fit in its buffer, which has twice this.
const MAX_HEADER_BYTES: usize = 64 * 1024;
const MAX_STREAMS: u32 = 128;
/// The whole life of a connection that is only let in for probes, and the time that an idle one
/// has to take its leave.
const BRIEFLY: Duration = Duration::from_secs(2);

/// Once `closing` completes, the requests in flight finish and no more are taken. A connection that is
/// only let in for probes ends at once.
pub async fn serve(
    connection: Arc<ConnectionState>,
    router: Router,
    stream: TcpStream,
    closing: impl Future,
) {
    let state = &connection.state;
    let mut builder = Builder::new(TokioExecutor::new());
    builder.http1().header_read_timeout(None).max_buf_size(2 * MAX_HEADER_BYTES);
    builder
        .http2()
        .max_concurrent_streams(MAX_STREAMS)
        .max_header_list_size(MAX_HEADER_BYTES as u32);
    let socket = TokioIo::new(Socket::new(stream, connection.activity.clone()));
    let service = stack::around(router, &connection).map_request(with_axum_body);
    let mut serving = pin!(builder.serve_connection(socket, TowerToHyperService::new(service)));
    if connection.admission != Admission::Full {
        tokio::select! { _ = &mut serving => return, _ = timeout(BRIEFLY, closing) => {} }
        // One poll sends HTTP/2's GOAWAY.
        serving.as_mut().graceful_shutdown();
        serving.now_or_never();
        return;
    }

    let idle_timeout = state.config.timeouts.idle_timeout;
    tokio::select! {
        biased;
        _ = &mut serving => {}
        _ = closing => {
            serving.as_mut().graceful_shutdown();
            // An idle HTTP/2 client may never acknowledge the goodbye.
            tokio::select! { _ = serving => {}, _ = timed_out(&connection, BRIEFLY) => {} }
        }
        waiting = timed_out(&connection, idle_timeout) => {
            if waiting != Waiting::ForNextRequest {
                state.metrics.closed_slow_connection();
            }
            // HTTP/2 has no request under way while it waits for headers, so it can take its leave.
            let is_unused = waiting == Waiting::ForHeaders && connection.activity.is_multiplexed();
            if is_unused || waiting == Waiting::ForNextRequest {
                serving.as_mut().graceful_shutdown();
                let _ = timeout(BRIEFLY, serving).await;
            }
        }
    }
}

fn with_axum_body(request: Request<Incoming>) -> Request<Body> {
    request.map(Body::new)
}

/// Completes when one wait has lasted past its time-out, at most a quarter late.
async fn timed_out(connection: &ConnectionState, idle_timeout: Duration) -> Waiting {
    let times = connection.state.config.timeouts;
    let shortest = times.header_timeout.min(times.body_timeout).min(idle_timeout);
    let mut last = connection.activity.waiting();
    let mut since = Instant::now();
    loop {
        sleep(shortest / 8).await;
        let current = connection.activity.waiting();
        if current != last {
            last = current;
            since = Instant::now();
        }
        let (waiting, _) = current;
        let limit = match waiting {
            Waiting::Nothing => continue,
            Waiting::ForHeaders => times.header_timeout,
            Waiting::ForReader => times.body_timeout,
            Waiting::ForNextRequest => idle_timeout,
        };
        if since.elapsed() >= limit {
            return waiting;
        }
    }
}
