//! Which thread serves which connection.
//!
//! A connection's load is the time for which it held its thread in its last period, so an idle one
//! counts for nothing. A new connection goes to the thread with the least load. An open one also
//! moves to that thread, if both threads would then have clearly less load than the busier one has now.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a connection reports its load.
pub const PERIOD: Duration = Duration::from_millis(500);
/// Stands for a load that has not been measured yet, so that a burst of connections is spread out.
const PRESUMED_LOAD: Duration = Duration::from_millis(50);
/// A connection with no more load than this is not worth moving.
const IDLE_LOAD: Duration = Duration::from_millis(1);
/// A move must gain this much, or noise would keep connections moving.
const LEAST_GAIN: Duration = Duration::from_millis(25);

/// Each thread's load, which is the sum of its connections'.
#[derive(Clone)]
pub struct Balance(Arc<Mutex<Vec<Duration>>>);

/// One connection's place on a thread.
pub struct Seat {
    balance: Balance,
    thread: usize,
    /// `None` in the first period.
    measured_load: Option<Duration>,
}

impl Balance {
    pub fn new(threads: usize) -> Self {
        Self(Arc::new(Mutex::new(vec![Duration::ZERO; threads])))
    }

    pub fn seat(&self) -> Seat {
        let mut loads = self.loads();
        let thread = least_loaded(&loads);
        loads[thread] += PRESUMED_LOAD;
        Seat { balance: self.clone(), thread, measured_load: None }
    }

    fn loads(&self) -> MutexGuard<'_, Vec<Duration>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Seat {
    pub fn thread(&self) -> usize {
        self.thread
    }

    /// Takes the load of the period that has just ended, and may change the thread.
    pub fn report(&mut self, load: Duration) {
        let mut loads = self.balance.loads();
        loads[self.thread] -= self.counted_load();
        // After the first period, the loads of those that came with it may still be presumed ones.
        let may_move = self.measured_load.is_some() && load > IDLE_LOAD;
        if may_move {
            let quietest = least_loaded(&loads);
            if loads[quietest] + LEAST_GAIN < loads[self.thread] {
                self.thread = quietest;
            }
        }
        loads[self.thread] += load;
        self.measured_load = Some(load);
    }

    fn counted_load(&self) -> Duration {
        self.measured_load.unwrap_or(PRESUMED_LOAD)
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.balance.loads()[self.thread] -= self.counted_load();
    }
}

fn least_loaded(loads: &[Duration]) -> usize {
    (0..loads.len()).min_by_key(|&thread| loads[thread]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUSY: Duration = Duration::from_millis(200);

    fn threads_of(seats: &[Seat]) -> Vec<usize> {
        seats.iter().map(Seat::thread).collect()
    }

    fn report_periods(seats: &mut [Seat], loads: &[Duration], periods: usize) {
        for _ in 0..periods {
            seats.iter_mut().zip(loads).for_each(|(seat, &load)| seat.report(load));
        }
    }

    #[test]
    fn a_burst_of_connections_is_spread_evenly_and_then_stays() {
        let balance = Balance::new(3);
        let mut seats = [(); 6].map(|()| balance.seat());
        assert_eq!(threads_of(&seats), [0, 1, 2, 0, 1, 2]);
        report_periods(&mut seats, &[BUSY; 6], 5);
        assert_eq!(threads_of(&seats), [0, 1, 2, 0, 1, 2]);
    }

    #[test]
    fn idle_and_closed_connections_do_not_keep_a_new_one_away() {
        let balance = Balance::new(2);
        let mut seats = [(); 2].map(|()| balance.seat());
        report_periods(&mut seats, &[BUSY, Duration::ZERO], 1);
        for _ in 0..10 {
            assert_eq!(balance.seat().thread(), 1);
        }
    }

    #[test]
    fn of_two_busy_connections_on_one_thread_one_moves_and_only_once() {
        let balance = Balance::new(2);
        let mut seats = [(); 4].map(|()| balance.seat());
        let loads = [BUSY, Duration::ZERO, BUSY, Duration::ZERO];
        report_periods(&mut seats, &loads, 1);
        for _ in 0..5 {
            report_periods(&mut seats, &loads, 1);
            assert_eq!(threads_of(&seats), [1, 1, 0, 1]);
        }
    }
}
