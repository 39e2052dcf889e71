//! Serves one connection, in HTTP/1.1 or cleartext HTTP/2, until it ends or times out.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::http::header::{CONNECTION, HOST};
use axum::http::{HeaderValue, Method, Request, Version};
use axum::response::{IntoResponse, Response};
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use hyper_util::server::conn::auto::Builder;
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep, timeout};
use tower::Service;

use super::observe::observe;
use super::route::Route;
use super::routes::solve;
use super::socket::{Activity, Socket, Waiting};
use super::state::State;
use super::stream::{Lingering, marked};
use crate::api::refusal::{Kind, Refusal};

const MAX_HEADER_BYTES: usize = 64 * 1024;
const MAX_STREAMS: u32 = 128;
/// The whole life of a connection that is only let in for probes, and the time that an idle one
/// has to take its leave.
const BRIEFLY: Duration = Duration::from_secs(2);

/// Whether a connection may bring work. One that may not is still answered on the GET routes.
#[derive(Clone, Copy, PartialEq)]
pub enum Admission {
    Full,
    OverLimit,
    ShuttingDown,
}

pub struct Connection {
    state: Arc<State>,
    router: Router,
    admission: Admission,
    activity: Arc<Activity>,
}

impl Connection {
    pub fn new(state: Arc<State>, router: Router, admission: Admission) -> Arc<Self> {
        Arc::new(Self { state, router, admission, activity: Arc::default() })
    }

    /// Once `closing` completes, the requests in flight finish and no more are taken.
    pub async fn serve(self: Arc<Self>, stream: TcpStream, closing: impl Future) {
        let mut builder = Builder::new(self.state.threads.clone());
        builder.http1().header_read_timeout(None).max_buf_size(2 * MAX_HEADER_BYTES);
        builder
            .http2()
            .max_concurrent_streams(MAX_STREAMS)
            .max_header_list_size(MAX_HEADER_BYTES as u32);
        let socket = TokioIo::new(Socket::new(stream, self.activity.clone()));
        let service = service_fn(|request| self.clone().answer(request));
        let mut connection = pin!(builder.serve_connection(socket, service));
        if self.admission != Admission::Full {
            let _ = timeout(BRIEFLY, connection).await;
            return;
        }

        let idle_timeout = self.state.config.timeouts.idle_timeout;
        tokio::select! {
            biased;
            _ = &mut connection => {}
            _ = closing => {
                connection.as_mut().graceful_shutdown();
                // An idle HTTP/2 client may never acknowledge the goodbye.
                tokio::select! { _ = connection => {}, _ = self.timed_out(BRIEFLY) => {} }
            }
            waiting = self.timed_out(idle_timeout) => if waiting == Waiting::ForNextRequest {
                connection.as_mut().graceful_shutdown();
                let _ = timeout(BRIEFLY, connection).await;
            } else {
                self.state.metrics.closed_slow_connection();
            }
        }
    }

    /// Completes when one wait has lasted past its time-out, at most a quarter late.
    async fn timed_out(&self, idle_timeout: Duration) -> Waiting {
        let times = self.state.config.timeouts;
        let shortest = times.header_timeout.min(times.body_timeout).min(idle_timeout);
        let (mut last, mut since) = (self.activity.waiting(), Instant::now());
        loop {
            sleep(shortest / 8).await;
            let current = self.activity.waiting();
            if current != last {
                (last, since) = (current, Instant::now());
            }
            let limit = match current.0 {
                Waiting::Nothing => continue,
                Waiting::ForHeaders => times.header_timeout,
                Waiting::ForReader => times.body_timeout,
                Waiting::ForNextRequest => idle_timeout,
            };
            if since.elapsed() >= limit {
                return current.0;
            }
        }
    }

    async fn answer(self: Arc<Self>, request: Request<Incoming>) -> Result<Response, Infallible> {
        let multiplexed = request.version() == Version::HTTP_2;
        let _serving = self.activity.serve(multiplexed);
        let has_body = !request.body().is_end_stream();
        let route = Route::of(request.uri().path());
        let id = self.state.request_ids.for_request(request.headers());
        let patience = self.state.config.timeouts.body_timeout;
        let request = request.map(|body| match multiplexed {
            true => Body::new(Lingering { body: Body::new(body), patience }),
            false => Body::new(body),
        });
        let mut response = observe(&self.state, route, id, self.route(route, request)).await;

        if multiplexed {
            return Ok(response.map(|answer| marked(answer, self.activity.deliver())));
        }

        // These refusals can come before the body is read, which leaves HTTP/1 unable to go on.
        let unread = has_body
            && (matches!(response.status().as_u16(), 401..=415 | 503)
                || response.extensions().get() == Some(&Kind::BadRequest));
        if unread {
            self.activity.linger_on_close();
        }
        if unread || self.admission != Admission::Full {
            response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        Ok(response)
    }

    async fn route(&self, route: Route, request: Request<Body>) -> Response {
        let hosts = request.headers().get_all(HOST).iter().count();
        let refusal = match (self.admission, request.method()) {
            _ if request.version() == Version::HTTP_11 && hosts != 1 => Refusal::new(
                Kind::BadRequest,
                "an HTTP/1.1 request needs exactly one `Host` header",
            ),
            (Admission::OverLimit, &Method::POST) => Refusal::at_limit(
                Kind::Overloaded,
                "too many connections are open",
                "--max-connections",
            ),
            (Admission::ShuttingDown, &Method::POST) => {
                Refusal::new(Kind::Overloaded, "the service is shutting down")
            }
            // The router would come to the same handler. Passing it by serves 8% more requests of 100 users.
            (_, &Method::POST) if let Some(operation) = route.operation() => {
                return solve::answer(operation, &self.state, request).await.into_response();
            }
            _ => {
                let Ok(response) = self.router.clone().call(request).await;
                return response;
            }
        };
        refusal.into_response()
    }
}
