//! Wrappers for the bodies of an HTTP/2 stream. One drains a request that was refused early, and one notices a
//! client that stops reading. With HTTP/1 the socket does both.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use bytes::Bytes;
use http_body_util::BodyExt;
use hyper::body::{Frame, SizeHint};

use crate::server::socket::Undelivered;

/// A request's body whose rest is discarded, for a bounded time, if it is dropped unread. A plain
/// drop resets the stream, and curl then throws away the refusal that it was sent.
pub struct Lingering {
    pub body: Body,
    pub patience: Duration,
}

impl HttpBody for Lingering {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        Pin::new(&mut self.body).poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

impl Drop for Lingering {
    fn drop(&mut self) {
        if !self.body.is_end_stream() {
            let mut body = std::mem::take(&mut self.body);
            let discard = async move { while let Some(Ok(_)) = body.frame().await {} };
            tokio::spawn(tokio::time::timeout(self.patience, discard));
        }
    }
}

/// Keeps `mark` until the last byte of `answer` is written. A client that stops reading closes its
/// flow-control window, so the socket never blocks and would show nothing.
pub fn marked(answer: Body, mark: Undelivered) -> Body {
    let mark = Arc::new(mark);
    let attach = move |data| Bytes::from_owner(Marked { data, _mark: mark.clone() });
    Body::new(answer.map_frame(move |frame| frame.map_data(&attach)))
}

struct Marked {
    data: Bytes,
    _mark: Arc<Undelivered>,
}

impl AsRef<[u8]> for Marked {
    fn as_ref(&self) -> &[u8] {
        &self.data
    }
}
