//! A TCP stream that notes what its connection is waiting for, so that one coarse timer can enforce
//! every time-out, for HTTP/1 and HTTP/2 alike, with no clock read on a request's path.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

const HTTP2_PREFACE: &[u8] = b"PRI ";
/// Writes up to this size are HTTP/2's housekeeping, which a peer could provoke for ever.
const HOUSEKEEPING_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Waiting {
    /// A request is being served, under its own time-outs.
    Nothing,
    ForHeaders,
    ForReader,
    ForNextRequest,
}

#[derive(Default)]
pub struct Activity {
    /// Changes whenever a wait starts anew.
    progress: AtomicU32,
    requests: AtomicU32,
    /// HTTP/2 answers that are not yet all written.
    undelivered: AtomicU32,
    /// The last request has ended, and no byte of the next has come.
    between_requests: AtomicBool,
    write_blocked: AtomicBool,
    /// HTTP/2, where arriving bytes need not be the start of a request.
    multiplexed: OnceLock<bool>,
    /// A request was refused while its body may still be on its way.
    linger: AtomicBool,
}

impl Activity {
    /// What the connection waits for, and a number that changes when that wait starts anew.
    pub fn waiting(&self) -> (Waiting, u32) {
        let waiting = if self.write_blocked.load(Relaxed) {
            Waiting::ForReader
        } else if self.requests.load(Relaxed) > 0 {
            Waiting::Nothing
        } else if self.undelivered.load(Relaxed) > 0 {
            Waiting::ForReader
        } else if self.between_requests.load(Relaxed) {
            Waiting::ForNextRequest
        } else {
            Waiting::ForHeaders
        };
        (waiting, self.progress.load(Relaxed))
    }

    /// Counts a request as being served until the result is dropped.
    pub fn serve(&self) -> Serving<'_> {
        self.requests.fetch_add(1, Relaxed);
        Serving(self)
    }

    /// Counts an answer as waiting for its reader until the result is dropped.
    pub fn deliver(self: &Arc<Self>) -> Undelivered {
        self.undelivered.fetch_add(1, Relaxed);
        Undelivered(self.clone())
    }

    pub fn is_multiplexed(&self) -> bool {
        self.multiplexed.get() == Some(&true)
    }

    pub fn linger_on_close(&self) {
        self.linger.store(true, Relaxed);
    }

    fn read(&self, bytes: &[u8]) {
        let is_multiplexed = *self.multiplexed.get_or_init(|| bytes.starts_with(HTTP2_PREFACE));
        if self.between_requests.load(Relaxed) && !is_multiplexed {
            self.between_requests.store(false, Relaxed);
            self.progress.fetch_add(1, Relaxed);
        }
    }

    fn wrote(&self, result: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        self.write_blocked.store(result.is_pending(), Relaxed);
        if matches!(result, Poll::Ready(Ok(bytes)) if bytes > HOUSEKEEPING_BYTES) {
            self.progress.fetch_add(1, Relaxed);
        }
        result
    }
}

pub struct Serving<'a>(&'a Activity);

impl Drop for Serving<'_> {
    fn drop(&mut self) {
        self.0.between_requests.store(true, Relaxed);
        self.0.progress.fetch_add(1, Relaxed);
        self.0.requests.fetch_sub(1, Relaxed);
    }
}

pub struct Undelivered(Arc<Activity>);

impl Drop for Undelivered {
    fn drop(&mut self) {
        self.0.undelivered.fetch_sub(1, Relaxed);
    }
}

pub struct Socket {
    stream: TcpStream,
    activity: Arc<Activity>,
    write_closed: bool,
}

impl Socket {
    pub fn new(stream: TcpStream, activity: Arc<Activity>) -> Self {
        if let Err(error) = tune(&stream) {
            tracing::debug!(%error, "cannot set a socket's options");
        }
        Self { stream, activity, write_closed: false }
    }

    fn stream(&mut self) -> Pin<&mut TcpStream> {
        Pin::new(&mut self.stream)
    }
}

fn tune(stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    // Linux would else take megabytes at once, and a slow reader would then seem to have stopped.
    #[cfg(target_os = "linux")]
    socket2::SockRef::from(stream).set_tcp_notsent_lowat(128 * 1024)?;
    Ok(())
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.stream().poll_read(cx, buffer))?;
        self.activity.read(buffer.filled());
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let result = self.stream().poll_write(cx, bytes);
        self.activity.wrote(result)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let result = self.stream().poll_write_vectored(cx, slices);
        self.activity.wrote(result)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.stream().poll_flush(cx)
    }

    /// Closing on unread bytes resets the connection, and a client that is still sending would
    /// lose the refusal. So they are discarded first, until the client closes or a time-out does.
    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if !self.write_closed {
            ready!(self.stream().poll_shutdown(cx))?;
            self.write_closed = true;
            self.activity.between_requests.store(false, Relaxed);
        }
        if !self.activity.linger.load(Relaxed) {
            return Poll::Ready(Ok(()));
        }
        let mut discarded = [0; 32 * 1024];
        loop {
            let mut buffer = ReadBuf::new(&mut discarded);
            ready!(self.stream().poll_read(cx, &mut buffer))?;
            if buffer.filled().is_empty() {
                return Poll::Ready(Ok(()));
            }
        }
    }
}
