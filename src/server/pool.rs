//! The bounded pool of threads for large or costly requests.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use relay_power_solver::math::allowance::Allowance;
use tokio::sync::{Semaphore, oneshot};
use tracing::Span;

use super::config::Config;
use crate::api::refusal::{Kind, Refusal, Unanswered};

pub struct Pool {
    threads: rayon::ThreadPool,
    /// One for each job that is running or waiting.
    places: Arc<Semaphore>,
    /// One for each job that is running. A thread that waits within a job would otherwise start the next,
    /// until the whole queue was in memory.
    turns: Arc<Semaphore>,
    deadline: Duration,
}

impl Pool {
    pub fn new(config: &Config) -> Result<Self, String> {
        let workers = config.capacity.workers();
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(workers)
            .thread_name(|_| "worker".to_owned())
            .start_handler(|_| yield_to_small_requests())
            .build()
            .map_err(|error| format!("cannot start the worker threads: {error}"))?;
        let places = Arc::new(Semaphore::new(workers + config.capacity.max_queue));
        let turns = Arc::new(Semaphore::new(workers));
        Ok(Self { threads, places, turns, deadline: config.timeouts.compute_timeout })
    }

    /// Refuses if a job would be refused now.
    pub fn check_room(&self) -> Result<(), Refusal> {
        if self.places.available_permits() == 0 { Err(full()) } else { Ok(()) }
    }

    /// Runs `work`, whose allowance is cancelled at
    /// the deadline, or when this future is dropped because the client left. A panic in `work`
    /// goes on in the caller.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Allowance) -> Result<T, Unanswered> + Send + 'static,
    ) -> Result<T, Refusal> {
        let place = self.places.clone().try_acquire_owned().map_err(|_| full())?;
        let cancel = CancelOnDrop(Arc::default());
        let allowance = Allowance::until(Some(cancel.0.clone()));
        let (sender, receiver) = oneshot::channel();
        let span = Span::current();
        let job = move |turn| {
            let outcome = catch_unwind(AssertUnwindSafe(|| span.in_scope(|| work(allowance))));
            // Freed first, so that the client's next request finds the place open.
            drop((place, turn));
            let _ = sender.send(outcome);
        };
        let in_its_turn = async {
            let turn = self.turns.clone().acquire_owned().await;
            self.threads.spawn(move || job(turn));
            let outcome = receiver.await.expect("the job always sends");
            outcome.unwrap_or_else(|panic| resume_unwind(panic))
        };
        match tokio::time::timeout(self.deadline, in_its_turn).await {
            Ok(Ok(answer)) => Ok(answer),
            Ok(Err(Unanswered::Refused(refusal))) => Err(refusal),
            Ok(Err(Unanswered::Stopped)) | Err(_) => {
                let cause = format!("the work did not finish within {:?}", self.deadline);
                Err(Refusal::at_limit(Kind::DeadlineExceeded, cause, "--compute-timeout"))
            }
        }
    }
}

fn full() -> Refusal {
    let cause = "every worker is busy and the queue for large requests is full";
    Refusal::at_limit(Kind::Overloaded, cause, "--max-queue")
}

struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Lowers this thread's priority. Only Linux has one for each thread.
fn yield_to_small_requests() {
    #[cfg(target_os = "linux")]
    if let Err(error) = rustix::process::nice(10) {
        tracing::debug!(%error, "cannot lower a worker's priority");
    }
}
