//! Makes a tower layer of an async function. It is axum's `middleware::from_fn` without the boxes
//! that that allocates for each request at each layer.

use std::convert::Infallible;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::extract::Request;
use axum::response::Response;
use futures_util::FutureExt;
use futures_util::future::NeverError;
use tower::{Layer, Service, ServiceExt};

use crate::server::connection_state::ConnectionState;

/// The rest of the stack.
pub trait Next:
    Service<Request, Response = Response, Error = Infallible, Future: Send> + Clone + Send + 'static
{
    fn run(self, request: Request) -> impl Future<Output = Response> + Send {
        self.oneshot(request).map(|Ok(response)| response)
    }
}

impl<S> Next for S where
    S: Service<Request, Response = Response, Error = Infallible, Future: Send>
        + Clone
        + Send
        + 'static
{
}

/// A layer whose function takes the connection, the request and the rest of the stack.
#[derive(Clone)]
pub struct Step<F> {
    connection: Arc<ConnectionState>,
    function: F,
}

/// A step with the rest of the stack inside it.
#[derive(Clone)]
pub struct Stacked<F, S> {
    step: Step<F>,
    next: S,
}

impl<F> Step<F> {
    pub fn new(connection: &Arc<ConnectionState>, function: F) -> Self {
        Self { connection: connection.clone(), function }
    }
}

impl<F: Clone, S> Layer<S> for Step<F> {
    type Service = Stacked<F, S>;

    fn layer(&self, next: S) -> Self::Service {
        Stacked { step: self.clone(), next }
    }
}

impl<F, S, Answering> Service<Request> for Stacked<F, S>
where
    F: Fn(Arc<ConnectionState>, Request, S) -> Answering,
    S: Clone,
    Answering: Future<Output = Response>,
{
    type Response = Response;
    type Error = Infallible;
    type Future = NeverError<Answering>;

    /// [`Next::run`] waits for the rest of the stack to be ready.
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let Step { connection, function } = &self.step;
        function(connection.clone(), request, self.next.clone()).never_error()
    }
}
