//! A bar on the terminal for work that takes long.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that takes longer shows its progress.
const PATIENCE: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(200);

/// Runs `work`, which moves the bar and may finish it. One step can take seconds, so the bar is drawn by a
/// clock, with the time so far.
pub fn with_a_bar<T>(work: impl FnOnce(&ProgressBar) -> T) -> T {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}");
    let bar =
        &ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (is_working, has_ended) = channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = PATIENCE;
            while has_ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout)
                && !bar.is_finished()
            {
                if bar.length().is_some() {
                    if bar.is_hidden() {
                        bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    bar.tick();
                }
                wait = REDRAW;
            }
        });
        let outcome = work(bar);
        bar.finish_and_clear();
        drop(is_working);
        outcome
    })
}
