//! Serves one connection, in HTTP/1.1 or cleartext HTTP/2, until it ends or times out.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::Request;
use futures_util::FutureExt;
use hyper::body::Incoming;
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto::Builder;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep, timeout};
use tower::ServiceExt;

use super::config::Timeouts;
use super::connection_state::{Admission, ConnectionState};
use super::metrics::SLOW_CONNECTION;
use super::socket::{Activity, Socket, Waiting};
use super::state::State;

/// HTTP/1's headers must fit in its buffer, which has twice this.
const MAX_HEADER_BYTES: usize = 64 * 1024;
const MAX_STREAMS: u32 = 128;
/// The whole life of a connection that is only let in for probes, and the time that an idle one
/// has to take its leave.
const BRIEFLY: Duration = Duration::from_secs(2);

/// Once `closing` completes, the requests in flight finish and no more are taken. A connection that is
/// only let in for probes ends at once.
pub async fn serve(
    state: Arc<State>,
    admission: Admission,
    router: Router,
    stream: TcpStream,
    closing: impl Future,
) {
    let activity = &Arc::new(Activity::default());
    let times = state.config.timeouts;
    let mut builder = Builder::new(TokioExecutor::new());
    builder.http1().header_read_timeout(None).max_buf_size(2 * MAX_HEADER_BYTES);
    builder
        .http2()
        .max_concurrent_streams(MAX_STREAMS)
        .max_header_list_size(MAX_HEADER_BYTES as u32);
    let socket = TokioIo::new(Socket::new(stream, activity.clone()));
    let connection = ConnectionState { admission, activity: activity.clone() };
    let service = router.map_request(move |mut request: Request<Incoming>| {
        request.extensions_mut().insert(connection.clone());
        request
    });
    let mut serving = pin!(builder.serve_connection(socket, TowerToHyperService::new(service)));
    if admission != Admission::Full {
        tokio::select! { _ = &mut serving => return, _ = timeout(BRIEFLY, closing) => {} }
        // One poll sends HTTP/2's GOAWAY.
        serving.as_mut().graceful_shutdown();
        serving.now_or_never();
        return;
    }

    tokio::select! {
        biased;
        _ = &mut serving => {}
        _ = closing => {
            serving.as_mut().graceful_shutdown();
            // An idle HTTP/2 client may never acknowledge the goodbye.
            tokio::select! { _ = serving => {}, _ = timed_out(activity, Timeouts { idle_timeout: BRIEFLY, ..times }) => {} }
        }
        waiting = timed_out(activity, times) => {
            if waiting != Waiting::ForNextRequest {
                state.metrics.rejected(SLOW_CONNECTION);
            }
            // HTTP/2 has no request under way while it waits for headers, so it can take its leave.
            let is_unused = waiting == Waiting::ForHeaders && activity.is_multiplexed();
            if is_unused || waiting == Waiting::ForNextRequest {
                serving.as_mut().graceful_shutdown();
                let _ = timeout(BRIEFLY, serving).await;
            }
        }
    }
}

/// Completes when one wait has lasted past its time-out, at most a quarter late.
async fn timed_out(activity: &Activity, times: Timeouts) -> Waiting {
    let shortest = times.header_timeout.min(times.body_timeout).min(times.idle_timeout);
    let mut last = activity.waiting();
    let mut since = Instant::now();
    loop {
        sleep(shortest / 8).await;
        let current = activity.waiting();
        if current != last {
            last = current;
            since = Instant::now();
        }
        let (waiting, _) = current;
        let limit = match waiting {
            Waiting::Nothing => continue,
            Waiting::ForHeaders => times.header_timeout,
            Waiting::ForReader => times.body_timeout,
            Waiting::ForNextRequest => times.idle_timeout,
        };
        if since.elapsed() >= limit {
            return waiting;
        }
    }
}
