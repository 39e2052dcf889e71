//! Accepts connections up to the cap, and shuts down in order.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use axum::Router;
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, oneshot, watch};
use tokio::time::{sleep, timeout};

use super::connection_state::Admission;
use super::metrics::EVICTED_CONNECTION;
use super::state::State;
use super::{connection, layers, routes};
use crate::Solver;

/// Connections past the cap that are let in briefly, so that probes are answered and other callers
/// are told why they are not. The oldest makes way for a new one, or idle ones could keep a probe waiting.
const SPARE_CONNECTIONS: usize = 64;

pub async fn serve(state: Arc<State>) -> Result<(), String> {
    let wanted = state.config.address.listen;
    if !(wanted.ip().to_canonical().is_loopback() || state.keys.required() || state.config.no_auth)
    {
        return Err(format!(
            "anyone who can reach {wanted} could use the service; give keys in RELAY_POWER_API_KEYS \
             or --api-key-file, or else --no-auth"
        ));
    }
    let cannot_listen =
        |error| format!("cannot listen on {wanted}: {error}; choose another with --listen");
    let listener = TcpListener::bind(wanted).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let mut signals = Signals::new().map_err(|error| format!("cannot catch signals: {error}"))?;
    tracing::info!(
        version = env!("CARGO_PKG_VERSION"),
        simd = Solver::new().simd(),
        "listening on http://{address}"
    );

    // Each connection with work holds a receiver, so the channel closes when the last one ends.
    let closing = watch::Sender::new(false);
    let router = layers::around(routes::router(state.clone()), &state);
    tokio::spawn(accept(listener, state.clone(), router, closing.clone()));

    signals.next().await;
    state.ready.store(false, Ordering::Relaxed);
    tracing::info!("shutting down");
    let times = state.config.timeouts;
    let drained = async {
        sleep(times.drain_delay).await;
        closing.send_replace(true);
        timeout(times.shutdown_timeout, closing.closed()).await.is_ok()
    };
    // A second signal skips the wait.
    if !tokio::select! { drained = drained => drained, () = signals.next() => false } {
        tracing::warn!(
            connections = closing.receiver_count(),
            "stopped with connections still open"
        );
    }
    Ok(())
}

async fn accept(
    listener: TcpListener,
    state: Arc<State>,
    router: Router,
    closing: watch::Sender<bool>,
) {
    let places = Arc::new(Semaphore::new(state.config.capacity.max_connections));
    let mut spare_places: VecDeque<oneshot::Sender<()>> = VecDeque::new();
    loop {
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => continue,
            Err(error) => {
                // Most likely out of file descriptors, which only waiting can mend.
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        let mut closed = closing.subscribe();
        let is_closing = *closed.borrow_and_update();
        let router = router.clone();
        if !is_closing && let Ok(place) = places.clone().try_acquire_owned() {
            let state = state.clone();
            tokio::spawn(async move {
                connection::serve(state, Admission::Full, router, stream, closed.changed()).await;
                drop((place, closed));
            });
            continue;
        }
        drop(closed);
        spare_places.retain(|place| !place.is_closed());
        if spare_places.len() == SPARE_CONNECTIONS {
            spare_places.pop_front();
            state.metrics.rejected(EVICTED_CONNECTION);
        }
        let (place, evicted) = oneshot::channel();
        spare_places.push_back(place);
        let admission = if is_closing { Admission::ShuttingDown } else { Admission::OverLimit };
        tokio::spawn(connection::serve(state.clone(), admission, router, stream, evicted));
    }
}

/// SIGTERM and Ctrl-C, caught from the moment that this is made.
struct Signals {
    #[cfg(unix)]
    streams: (tokio::signal::unix::Signal, tokio::signal::unix::Signal),
    #[cfg(windows)]
    streams: (tokio::signal::windows::CtrlC, tokio::signal::windows::CtrlBreak),
}

impl Signals {
    fn new() -> io::Result<Self> {
        #[cfg(unix)]
        let streams = {
            use tokio::signal::unix::{SignalKind, signal};
            (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?)
        };
        #[cfg(windows)]
        let streams = (tokio::signal::windows::ctrl_c()?, tokio::signal::windows::ctrl_break()?);
        Ok(Self { streams })
    }

    async fn next(&mut self) {
        tokio::select! { _ = self.streams.0.recv() => {}, _ = self.streams.1.recv() => {} }
    }
}
