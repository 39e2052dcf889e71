//! What happens around every request: its id, metrics and log line, and the net under a panic.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;
use std::time::Instant;

use axum::http::HeaderValue;
use axum::response::{IntoResponse, Response};

use super::metrics::CLIENT_LEFT;
use super::request_id;
use super::route::Route;
use super::state::State;
use crate::api::refusal::{Kind, Refusal};

pub async fn observe(
    state: &State,
    route: Route,
    id: HeaderValue,
    answer: impl Future<Output = Response>,
) -> Response {
    state.metrics.request_started(route);
    let mut record =
        Record { state, route, id: &id, start: Instant::now(), status: CLIENT_LEFT, kind: None };
    let mut answer = pin!(answer);
    let mut response = poll_fn(|context| {
        catch_unwind(AssertUnwindSafe(|| answer.as_mut().poll(context))).unwrap_or_else(|_| {
            let detail = "this is a bug in the service; its log has the cause";
            Poll::Ready(Refusal::new(Kind::Internal, detail).into_response())
        })
    })
    .await;
    (record.status, record.kind) =
        (response.status().as_u16(), response.extensions().get().copied());
    drop(record);
    response.headers_mut().insert(request_id::HEADER, id);
    response
}

/// Reports when it is dropped, so that an abandoned request is counted too.
struct Record<'a> {
    state: &'a State,
    route: Route,
    id: &'a HeaderValue,
    start: Instant,
    status: u16,
    kind: Option<Kind>,
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        let Self { state, route, id, start, status, kind } = *self;
        let time = start.elapsed();
        state.metrics.request_ended(route, status, time);
        if let Some(kind) = kind {
            state.metrics.refused(kind);
        }
        macro_rules! log {
            ($level:ident) => {
                tracing::$level!(
                    request_id = id.to_str().unwrap_or_default(),
                    route = route.label(),
                    status,
                    error = kind.map(Kind::name),
                    seconds = time.as_secs_f64(),
                    "request"
                )
            };
        }
        if status == 500 { log!(error) } else { log!(debug) }
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;
    use crate::server::config::Config;

    #[tokio::test]
    async fn a_panic_gives_a_500_and_harms_no_other_request() {
        let flags = ["serve", "--workers=1", "--max-queue=0"];
        let matches = Config::augment_args(clap::Command::new("serve")).get_matches_from(flags);
        let state = &State::new(Config::from_arg_matches(&matches).unwrap()).unwrap();
        let status = async |on_pool: bool, work: fn() -> &'static str| {
            let answer = async {
                match on_pool {
                    true => state.pool.run(move |_| Ok(work())).await.into_response(),
                    false => work().into_response(),
                }
            };
            observe(state, Route::of("/"), HeaderValue::from(7), answer).await.status()
        };
        for on_pool in [false, true] {
            assert_eq!(status(on_pool, || panic!("on purpose")).await, 500);
            assert_eq!(status(on_pool, || "fine").await, 200);
        }
        let metrics = state.metrics.render().unwrap();
        assert!(metrics.contains("relay_power_rejections_total{reason=\"internal\"} 2\n"));
        assert!(metrics.contains("relay_power_http_requests_in_flight 0\n"));
    }
}
