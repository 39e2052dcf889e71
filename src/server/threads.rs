//! The threads that serve connections. A connection's requests stay on one thread, which spares each
//! the hand-overs of a shared scheduler, and serves 13% more small requests. Between periods a
//! connection may move, as [`super::balance`] decides.

use std::future::{pending, poll_fn};
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use tokio::net::TcpStream;
use tokio::runtime::{Builder, Handle};
use tokio::time::timeout;

use super::balance::{Balance, PERIOD, Seat};

/// All that is done for one connection, from its first byte to its last.
type Conversation = Pin<Box<dyn Future<Output = ()> + Send>>;

#[derive(Clone)]
pub struct Threads {
    runtimes: Arc<[Handle]>,
    balance: Balance,
    streams: Arc<AtomicUsize>,
}

impl Threads {
    pub fn start(count: usize) -> io::Result<Self> {
        Ok(Self {
            runtimes: (0..count).map(|_| start_thread()).collect::<io::Result<_>>()?,
            balance: Balance::new(count),
            streams: Arc::default(),
        })
    }

    pub fn count(&self) -> usize {
        self.runtimes.len()
    }

    /// Serves a new connection on the thread that has the least to do.
    pub fn serve<F>(&self, stream: TcpStream, serve: impl FnOnce(TcpStream) -> F + Send + 'static)
    where
        F: Future<Output = ()> + Send,
    {
        let stream = stream.into_std();
        let conversation = async move {
            match stream.and_then(TcpStream::from_std) {
                Ok(stream) => serve(stream).await,
                Err(error) => tracing::warn!(%error, "cannot serve a connection"),
            }
        };
        self.spawn(self.balance.seat(), Box::pin(conversation));
    }

    /// Runs a conversation on its seat's thread, until it ends or the seat moves.
    fn spawn(&self, mut seat: Seat, mut conversation: Conversation) {
        let threads = self.clone();
        self.runtimes[seat.thread()].spawn(async move {
            let thread = seat.thread();
            while seat.thread() == thread {
                let Some(busy_time) = run_for_a_period(&mut conversation).await else { return };
                seat.report(busy_time);
            }
            threads.spawn(seat, conversation);
        });
    }
}

fn start_thread() -> io::Result<Handle> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    let thread = std::thread::Builder::new().name("http".to_owned());
    thread.spawn(move || runtime.block_on(pending::<()>()))?;
    Ok(handle)
}

/// Returns about how long the conversation held the thread, or `None` if it has ended.
async fn run_for_a_period(conversation: &mut Conversation) -> Option<Duration> {
    /// Timing every poll would cost a small request 1%. It is a prime, so that the samples do not
    /// keep to one of a request's polls.
    const POLLS_A_SAMPLE: u32 = 7;
    let mut polls = 0;
    let mut busy_time = Duration::ZERO;
    let timed = poll_fn(|context| {
        polls += 1;
        let start = (polls % POLLS_A_SAMPLE == 0).then(Instant::now);
        let progress = conversation.as_mut().poll(context);
        if let Some(start) = start {
            busy_time += POLLS_A_SAMPLE * start.elapsed();
        }
        progress
    });
    let has_ended = timeout(PERIOD, timed).await.is_ok();
    (!has_ended).then_some(busy_time)
}

/// HTTP/2's streams go to the threads in turn, so that one connection can use every core.
impl<F: Future<Output: Send> + Send + 'static> hyper::rt::Executor<F> for Threads {
    fn execute(&self, stream: F) {
        let turn = self.streams.fetch_add(1, Ordering::Relaxed);
        self.runtimes[turn % self.count()].spawn(stream);
    }
}
