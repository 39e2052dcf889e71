//! Makes a tower layer of a function. axum's `middleware::from_fn` does the same, but boxes and clones
//! for each request at each layer.

use std::convert::Infallible;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::extract::Request;
use axum::response::Response;
use tower::{Layer, Service};

use crate::server::connection_state::ConnectionState;

/// A response to come. A refusal is a response too.
pub trait Answering: Future<Output = Result<Response, Infallible>> + Send {}

impl<F: Future<Output = Result<Response, Infallible>> + Send> Answering for F {}

/// The rest of the stack.
pub trait Next: Service<Request, Response = Response, Error = Infallible, Future: Send> {}

impl<S: Service<Request, Response = Response, Error = Infallible, Future: Send>> Next for S {}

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

impl<F, S, A> Service<Request> for Stacked<F, S>
where
    F: Fn(&Arc<ConnectionState>, Request, &mut S) -> A,
    S: Next,
    A: Answering,
{
    type Response = Response;
    type Error = Infallible;
    type Future = A;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        self.next.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> A {
        (self.step.function)(&self.step.connection, request, &mut self.next)
    }
}
