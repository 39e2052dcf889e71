//! Limits on one call. Rust aborts where memory runs out, so a call that would take gigabytes is refused first.

use relay_power_solver::link_budget::relay::{MOST_SITES, most_relays, not_one_to};
use relay_power_solver::request::written::Request;
use relay_power_solver::{Fault, Field, Scheme, Task};

/// In one array, and in the answer of a batch.
pub const MOST_NUMBERS: usize = 100_000_000;
pub const MOST_USERS: usize = 1_000_000;
/// Users × the relays of `assign`.
const MOST_PAIRS: usize = 2_000_000;
/// Users × the rows of an MCS table × those relays.
const MOST_ROWS: usize = 30_000_000;
/// Users × the sites of `cover`, or × the subchannels to share out.
const MOST_POINTS: usize = 100_000_000;
/// An answer that is an object of its own, as in a comparison, takes the memory of so many numbers.
const NUMBERS_AN_OBJECT: usize = 250;

/// Each relay takes kilobytes, so they are counted before any is read.
pub fn check_relays(task: Task, count: usize) -> Result<(), Fault> {
    if count > most_relays(task) { Err(not_one_to(most_relays(task), count)) } else { Ok(()) }
}

pub fn check(task: Task, request: &Request, cells: usize) -> Result<(), Fault> {
    let builder = &request.builder;
    let users = builder.users();
    let relays = if task == Task::Assign { request.relays.len() } else { 1 };
    let sites = if task == Task::Cover { request.sites().min(MOST_SITES) } else { 0 };
    let subchannels = builder.number(Field::TOTAL_SUBCHANNELS).min(4096.0) as usize;
    let sizes = [
        ("users", users, MOST_USERS),
        ("users × relays", users * relays, MOST_PAIRS),
        ("users × relays × MCSs", users * relays * builder.table_rows(), MOST_ROWS),
        ("users × sites", users * sites, MOST_POINTS),
        ("users × subchannels", users * subchannels, MOST_POINTS),
        (
            "numbers in its answer",
            cells.saturating_mul(numbers_a_cell(task, request)),
            MOST_NUMBERS,
        ),
    ];
    match sizes.into_iter().find(|(_, size, most)| size > most) {
        Some((what, size, most)) => {
            let cause = format!("a call may have {most} {what}, and this one has {size}; split it");
            Err(Fault::of_list("users", cause))
        }
        None => Ok(()),
    }
}

fn numbers_a_cell(task: Task, request: &Request) -> usize {
    const TOTALS: usize = 8;
    let grid = request.builder.number(Field::GRID).min(1024.0) as usize;
    let more = match task {
        Task::Compare => Scheme::ALL.len() * NUMBERS_AN_OBJECT,
        Task::Place => grid * grid,
        Task::Assign => request.relays.len() * NUMBERS_AN_OBJECT,
        Task::Cover => request.sites().min(request.builder.users()) * NUMBERS_AN_OBJECT,
        _ => 0,
    };
    TOTALS + request.numbers_in_answer(task) + more
}
