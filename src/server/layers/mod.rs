//! The tower layers that every request passes on its way to a route.

mod admit;
mod deliver;
mod observe;
mod request_id;
mod stream;
mod traceparent;

use std::any::Any;
use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn_with_state, map_request};
use axum::response::{IntoResponse, Response};
use tower::ServiceBuilder;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::csrf::{CsrfLayer, ProtectionError};

use super::state::State;
use crate::api::refusal::{Kind, Refusal};

/// The first layer is the outermost.
pub fn around(router: Router, state: &Arc<State>) -> Router {
    let layers = ServiceBuilder::new()
        .layer(from_fn_with_state(state.config.timeouts.body_timeout, deliver::deliver))
        .layer(from_fn_with_state(state.clone(), observe::observe))
        .layer(CatchPanicLayer::custom(internal))
        .layer(map_request(admit::admit))
        .layer(CsrfLayer::new().with_rejection_response(forbidden));
    router.layer(layers)
}

fn internal(_: Box<dyn Any + Send>) -> Response {
    Refusal::new(Kind::Internal, "this is a bug in the service; its log has the cause")
        .into_response()
}

fn forbidden(_: ProtectionError) -> Response {
    Refusal::new(Kind::Forbidden, "a browser sent this for another site's page").into_response()
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::sync::Mutex;

    use axum::body::Body;
    use axum::extract::Request;
    use axum::http::header::HOST;
    use axum::routing::get;
    use clap::{Args, FromArgMatches};
    use tower::ServiceExt;

    use super::*;
    use crate::api::limits::Limits;
    use crate::server::config::Config;
    use crate::server::connection_state::{Admission, ConnectionState};

    const TRACE_ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";

    fn inline_and_on_the_pool(state: &Arc<State>, work: fn() -> &'static str) -> Router {
        let state = state.clone();
        Router::new()
            .route("/inline", get(async move || work()))
            .route("/pool", get(async move || state.pool.run(move |_| Ok(work())).await))
    }

    /// Collects what is logged.
    #[derive(Clone, Default)]
    struct Log(Arc<Mutex<Vec<u8>>>);

    impl io::Write for Log {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[tokio::test]
    async fn a_panic_gives_a_500_and_a_line_with_its_ids_and_harms_no_other_request() {
        let log = Log::default();
        let writer = log.clone();
        let at_info =
            tracing_subscriber::fmt().with_ansi(false).with_writer(move || writer.clone());
        let _logging = tracing::subscriber::set_default(at_info.finish());
        let flags = ["serve", "--workers=1", "--max-queue=0"];
        let matches = Config::augment_args(clap::Command::new("serve")).get_matches_from(flags);
        let state = Arc::new(
            State::new(Config::from_arg_matches(&matches).unwrap(), Limits::DEFAULT).unwrap(),
        );
        let connection = ConnectionState { admission: Admission::Full, activity: Arc::default() };
        let status = async |path: &str, work| {
            let request = Request::get(path)
                .header(HOST, "test")
                .header("x-request-id", "slot-7")
                .header("traceparent", format!("00-{TRACE_ID}-00f067aa0ba902b7-01"))
                .extension(connection.clone())
                .body(Body::empty())
                .unwrap();
            let stack = around(inline_and_on_the_pool(&state, work), &state);
            stack.oneshot(request).await.unwrap().status()
        };
        for path in ["/inline", "/pool"] {
            assert_eq!(status(path, || panic!("on purpose")).await, 500);
            assert_eq!(status(path, || "fine").await, 200);
        }
        let metrics = state.metrics.render().unwrap();
        assert!(metrics.contains("relay_power_rejections_total{reason=\"internal\"} 2\n"));
        assert!(metrics.contains("relay_power_http_requests_in_flight 0\n"));

        let lines = String::from_utf8(log.0.lock().unwrap().clone()).unwrap();
        assert_eq!(lines.lines().count(), 2, "{lines}");
        for words in ["ERROR", "slot-7", TRACE_ID, "status=500"] {
            assert!(lines.lines().all(|line| line.contains(words)), "{lines}");
        }
    }
}
